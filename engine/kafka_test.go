package engine

import (
	"bytes"
	"context"
	"crypto/tls"
	"encoding/pem"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	osexec "os/exec"
	"strings"
	"testing"

	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"
	"github.com/twmb/franz-go/pkg/sasl/scram"

	"github.com/edgewise/edgewise/internal/base/fence"
)

// broker is a stand-in for Kafka, on loopback, with a topic "edges" of three partitions.
type broker struct {
	testing.TB
	*kfake.Cluster
	client *kgo.Client
}

func newBroker(t testing.TB, options []kfake.Opt, login ...kgo.Opt) *broker {
	cluster, err := kfake.NewCluster(append([]kfake.Opt{kfake.NumBrokers(1), kfake.SeedTopics(3, "edges")}, options...)...)
	check(t, err)
	t.Cleanup(cluster.Close)
	client, err := kgo.NewClient(append(login, kgo.SeedBrokers(cluster.ListenAddrs()...), kgo.RecordPartitioner(kgo.ManualPartitioner()))...)
	check(t, err)
	t.Cleanup(client.Close)
	return &broker{t, cluster, client}
}

func (b *broker) url() string { return "'kafka://" + b.ListenAddrs()[0] + "/edges'" }

func (b *broker) send(partition int32, values ...string) {
	var records []*kgo.Record
	for _, value := range values {
		records = append(records, &kgo.Record{Topic: "edges", Partition: partition, Value: []byte(value)})
	}
	check(b, b.client.ProduceSync(context.Background(), records...).FirstErr())
}

func TestAFeedReadsAllPartitionsOnce(t *testing.T) {
	l, b := newLogs(t), newBroker(t, nil)
	b.send(0, "weight,from,to", "1,a,b")
	exec(t, l.db, "CREATE FEED f INTO g FROM %s", b.url())
	l.has("ab")
	b.send(1, "1,b,c\n1,c,d\n", "", `1,"open`, "1,d,e")
	b.send(2, "1,a,b")
	l.has("ab ab bc cd de")
	eventually(t, l.db, "SHOW FEEDS", "| 5 | 1 | 0 | running; skipped edges/1:2")
	l.whileDown(func() { b.send(2, "1,e,f") })
	l.has("ab ab bc cd de ef")
}

func TestKcatFeedsJSONAndDebezium(t *testing.T) {
	if _, err := osexec.LookPath("kcat"); err != nil {
		t.Skip("kcat is not installed")
	}
	for format, sent := range map[string]string{
		"jsonl": "{\"src\": \"a\",\n \"dst\": \"b\"}|{\"src\": \"b\", \"dst\"|{\"dst\": \"c\", \"src\": \"b\"}",
		"debezium": `{"before":null,"after":{"src":"a","dst":"b"},"op":"c"}|{"payload":{"before":null,"after":{"src":"b","dst":"x"},"op":"r"}}|` +
			`{"before":{"src":"b","dst":"x"},"after":{"src":"b","dst":"c"},"op":"u"}|null`,
	} {
		l, b := newLogs(t), newBroker(t, nil)
		kcat := osexec.CommandContext(t.Context(), "kcat", "-P", "-b", b.ListenAddrs()[0], "-t", "edges", "-p", "1", "-D", "|", "-X", "message.timeout.ms=20000")
		kcat.Stdin = strings.NewReader(sent)
		if out, err := kcat.CombinedOutput(); err != nil {
			t.Fatalf("%s: %v: %s", format, err, out)
		}
		exec(t, l.db, "CREATE FEED f INTO g FROM %s", b.url())
		l.has("ab bc")
	}
}

func TestAFeedFindsNewPartitionsAndLeavesAbortedTransactions(t *testing.T) {
	l, b := newLogs(t), newBroker(t, nil)
	exec(t, l.db, "CREATE FEED f INTO g FROM %s", b.url())
	eventually(t, l.db, "SHOW FEEDS", "running")
	grow := kmsg.NewPtrCreatePartitionsRequest()
	grow.Topics = []kmsg.CreatePartitionsRequestTopic{{Topic: "edges", Count: 4}}
	_, err := grow.RequestWith(t.Context(), b.client)
	check(t, err)
	b.client, err = kgo.NewClient(kgo.SeedBrokers(b.ListenAddrs()...), kgo.RecordPartitioner(kgo.ManualPartitioner()), kgo.TransactionalID("t"))
	check(t, err)
	defer b.client.Close()
	for i, row := range []string{"x y", "a b", "x z"} {
		check(t, b.client.BeginTransaction())
		b.send(3, row)
		check(t, b.client.EndTransaction(t.Context(), i == 1))
	}
	eventually(t, l.db, "SHOW FEEDS", "| 1 | 0 | 0 | running")
	l.has("ab")
}

func TestAFeedOutlivesItsBroker(t *testing.T) {
	l, b := newLogs(t), newBroker(t, nil)
	b.send(0, "a b", "b c")
	b.send(1, "c d")
	exec(t, l.db, "CREATE FEED f INTO g FROM %s", b.url())
	l.has("ab bc cd")
	address, err := net.ResolveTCPAddr("tcp", b.ListenAddrs()[0])
	check(t, err)
	b.Close()
	eventually(t, l.db, "SHOW FEEDS", "retrying: cannot read kafka://")
	// One partition is restored, and the other starts anew.
	l.whileDown(func() {
		b = newBroker(t, []kfake.Opt{kfake.Ports(address.Port)})
		b.send(0, "a b", "b c", "d e")
		b.send(1, "e f", "f g")
	})
	l.has("ab bc cd de ef fg")
	b.Close()
	eventually(t, l.db, "SHOW FEEDS", "retrying")
	newBroker(t, []kfake.Opt{kfake.Ports(address.Port)}).send(2, "g h")
	l.has("ab bc cd de ef fg gh")
}

func TestALoadFromATopicEndsAndResumes(t *testing.T) {
	l, b := newLogs(t), newBroker(t, nil)
	b.send(0, "a b", "b c\nbad\nc d")
	fails(t, l.db, "LOAD "+b.url(), "edges/0")
	fails(t, l.db, "FOLLOW "+b.url()+" (resume=true)", "edges/0")
	l.has("ab bc")
	b.send(2, "d e")
	for range 2 {
		exec(t, l.db, "LOAD %s (resume=true, on_error='skip')", b.url())
		l.has("ab bc cd de")
	}
	fails(t, l.db, "LOAD "+strings.Replace(b.url(), "edges", "none", 1), "no such topic")
}

func TestAFeedLogsInOverTLSAndKeepsNoSecret(t *testing.T) {
	const secret = "open-sesame"
	web := httptest.NewTLSServer(nil) // for its certificate
	web.Close()
	l := newLogs(t)
	check(t, os.WriteFile(l.in("ca.pem"), pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: web.Certificate().Raw}), 0o644))
	b := newBroker(t, []kfake.Opt{kfake.TLS(&tls.Config{Certificates: web.TLS.Certificates}), kfake.EnableSASL(), kfake.Superuser("SCRAM-SHA-512", "ann", secret)},
		kgo.DialTLSConfig(web.Client().Transport.(*http.Transport).TLSClientConfig), kgo.SASL(scram.Auth{User: "ann", Pass: secret}.AsSha512Mechanism()))
	b.send(0, "a b")
	create := fmt.Sprintf("CREATE FEED f INTO g FROM %s (tls_ca=%s, sasl='scram-sha-512', user='ann'", b.url(), l.quoted("ca.pem"))
	t.Setenv("EDGEWISE_KAFKA_PASSWORD", "")
	for _, sql := range []string{create + ")", create + ", password='" + secret + "')", create + ", password_env='HOME')",
		"FOLLOW " + strings.Replace(b.url(), "//", "//ann:"+secret+"@", 1)} {
		if _, err := l.db.Exec(t.Context(), sql); err == nil || strings.Contains(err.Error(), secret) {
			t.Errorf("%s gave %v", sql, err)
		}
	}
	t.Setenv("EDGEWISE_KAFKA_PASSWORD", "wrong")
	exec(t, l.db, "%s)", create)
	eventually(t, l.db, "SHOW FEEDS", "retrying")
	l.whileDown(func() { t.Setenv("EDGEWISE_KAFKA_PASSWORD", secret) })
	l.has("ab")
	if strings.Contains(exec(t, l.db, "SHOW FEEDS"), secret) || bytes.Contains(readFile(t, l.path), []byte(secret)) {
		t.Error("the password is shown or stored")
	}
}

func TestTheFeedsOfAClientStayWithinTheFence(t *testing.T) {
	l, b := newLogs(t), newBroker(t, []kfake.Opt{kfake.NumBrokers(2)})
	check(t, b.MoveTopicPartition("edges", 0, 1))
	b.send(0, "x y")
	check(t, os.Mkdir(l.in("open"), 0o755))
	l.write("closed.txt", "x z\n")
	l.write("open/a.txt", "a b\n")
	within, err := fence.New([]string{l.in("open"), "kafka://" + b.ListenAddrs()[0]})
	check(t, err)
	l.db.Link().Fence(within)
	client := func(sql string) error { return l.db.runAs(t.Context(), &sessionState{fence: within}, sql, nil) }
	for _, source := range []string{l.quoted("closed.txt"), l.quoted("*.txt"), "'" + l.in("open") + "/../closed.txt'", "'kafka://" + b.ListenAddrs()[1] + "/edges'",
		b.url() + " (tls_ca=" + l.quoted("closed.txt") + ")"} {
		expectError(t, client("CREATE FEED f INTO g FROM "+source), "permission denied")
	}
	check(t, client("CREATE FEED k INTO g FROM "+b.url()))
	eventually(t, l.db, "SHOW FEEDS", "the broker "+b.ListenAddrs()[1]+" is not open")
	check(t, client("CREATE FEED f INTO g FROM "+l.quoted("open/*")))
	l.has("ab")
	if os.Symlink(l.in("closed.txt"), l.in("open/link.txt")) == nil {
		eventually(t, l.db, "SHOW FEEDS", "takes in a file that is not open")
		l.has("ab")
	}
}
