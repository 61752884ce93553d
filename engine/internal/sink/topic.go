package sink

import (
	"bytes"
	"context"
	"path/filepath"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"github.com/edgewise/edgewise/engine/internal/kafka"
	"github.com/edgewise/edgewise/internal/base/fence"
	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/ast"
)

// deliveryTime is how long one write tries before it reports that it could not.
const deliveryTime = 10 * time.Second

// topic gives every record one key, so they go to one partition and keep their order.
type topic struct {
	address string
	key     []byte
	options map[string]any
	allowed *fence.Fence
	client  *kgo.Client // nil until it is needed, and after a failure
}

func checkTopic(target string, options map[string]any, allowed *fence.Fence) (string, error) {
	for _, name := range []string{"tls_ca", "tls_cert", "tls_key"} {
		if path, _ := options[name].(string); path != "" {
			options[name], _ = filepath.Abs(path)
		}
	}
	address, err := (&topic{address: target, options: options, allowed: allowed}).configure()
	if err != nil {
		return "", err
	}
	return address.String(), address.Check()
}

func (t *topic) configure() (kafka.Address, error) {
	address, err := kafka.Parse(t.address)
	for i := 0; i < len(address.Brokers) && err == nil; i++ {
		err = t.allowed.Broker(address.Brokers[i])
	}
	if err != nil {
		return address, err
	}
	var options []ast.Option
	for name, given := range t.options {
		options = append(options, ast.Option{Name: name, Value: given, Pos: -1})
	}
	if options, err = address.Configure(options); err != nil {
		return address, err
	} else if options != nil {
		return address, problem.Suggest(problem.New("a topic has no option %s", options[0].Name), options[0].Name, kafka.Options)
	}
	return address, address.MapFiles(t.allowed.Real)
}

func (t *topic) Write(ctx context.Context, lines []byte) error {
	if t.client == nil {
		address, err := t.configure()
		if err != nil {
			return err
		}
		// A write that fails is repeated whole, so the broker need not weed out repeats, and a write can be given up at any time.
		t.client, err = kafka.Connect(address, t.allowed.Broker, kgo.DefaultProduceTopic(address.Topic), kgo.AllowAutoTopicCreation(),
			kgo.DisableIdempotentWrite(), kgo.RequiredAcks(kgo.AllISRAcks()), kgo.ProducerLinger(0), kgo.RecordDeliveryTimeout(deliveryTime))
		if err != nil {
			return err
		}
	}
	var records []*kgo.Record
	for line := range bytes.Lines(lines) {
		records = append(records, &kgo.Record{Key: t.key, Value: bytes.TrimSuffix(line, []byte("\n"))})
	}
	// Ping fails at once, and with the cause, where a record would only time out.
	err := t.client.Ping(ctx)
	if err == nil {
		client := t.client
		stop := context.AfterFunc(ctx, client.Close)
		if err = client.ProduceSync(ctx, records...).FirstErr(); !stop() {
			t.client = nil
		}
	}
	if err != nil {
		t.Close()
		return problem.New("cannot write to %s: %w", t.address, err)
	}
	return nil
}

func (t *topic) Close() {
	if t.client != nil {
		t.client.Close()
		t.client = nil
	}
}
