package feed

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/cespare/xxhash/v2"
	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kgo"

	"github.com/edgewise/edgewise/engine/internal/kafka"
	"github.com/edgewise/edgewise/internal/base/fence"
	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input"
	"github.com/edgewise/edgewise/internal/sql/value"
)

const (
	surveyInterval = time.Second
	mostMessages   = 1 << 16 // in one turn at the stream's lock
	// A fetch is compressed, and unpacks to many times this.
	fetchBytes = 2 << 20
)

// place is where a partition stands. There is no consumer group, as its offsets could not be committed with the edges.
type place struct {
	Topic  string // its id, which changes if it is made again
	Next   int64
	Within int `json:",omitempty"` // the bytes of message Next that are taken
	// Last and Sum are the offset and hash of the last message that was taken.
	Last int64
	Sum  uint64
}

// consumer reads all partitions of a topic, until anything about it changes.
type consumer struct {
	*Reader
	ctx     context.Context
	address kafka.Address
	client  *kgo.Client
	survey  survey
	key     string
	places  map[int32]*place
	// A topic with a new id is the old one, restored or copied, if it has the same last message.
	doubted map[int32]bool

	rows    *input.Rows
	waiting []*kgo.Record // until they show their layout
	batch   messages
}

// Consume takes the values of a topic's messages as rows.
func (r *Reader) Consume(ctx context.Context, address kafka.Address) error {
	return r.run(ctx, func() error {
		client, err := kafka.Connect(address, fence.Of(ctx).Broker, kgo.WithContext(ctx),
			kgo.ConsumeResetOffset(kgo.NoResetOffset()), kgo.FetchIsolationLevel(kgo.ReadCommitted()), kgo.KeepControlRecords(),
			kgo.FetchMaxBytes(fetchBytes), kgo.FetchMaxWait(surveyInterval/2), kgo.RequestRetries(2))
		if err != nil {
			return err
		}
		defer client.Close()
		c := &consumer{Reader: r, ctx: ctx, address: address, client: client, places: map[int32]*place{}, doubted: map[int32]bool{}}
		return c.consume()
	})
}

func (c *consumer) trouble(err error) error {
	if errors.Is(err, kerr.UnknownTopicOrPartition) {
		return passing{problem.New("cannot read %s: there is no such topic", c.address)}
	}
	return passing{problem.New("cannot read %s: %w", c.address, err)}
}

func (c *consumer) consume() error {
	for surveyed := (time.Time{}); ; {
		if time.Since(surveyed) >= surveyInterval {
			if err := c.resurvey(); err != nil {
				return err
			}
			surveyed = time.Now()
		}
		if c.reportLag() == 0 && c.Mode == Once {
			return nil
		}
		wait, cancel := context.WithDeadline(c.ctx, surveyed.Add(surveyInterval))
		fetches := c.client.PollRecords(wait, mostMessages)
		if cancel(); c.ctx.Err() != nil {
			return c.ctx.Err()
		}
		var failure error
		fetches.EachPartition(func(p kgo.FetchTopicPartition) {
			if p.Err != nil && !errors.Is(p.Err, context.DeadlineExceeded) {
				failure = c.trouble(p.Err)
			}
			if end, known := c.survey.ends[p.Partition]; known && c.Mode != Once && p.Err == nil {
				c.survey.ends[p.Partition] = max(end, p.LastStableOffset)
			}
			c.waiting = append(c.waiting, p.Records...)
		})
		if err := c.take(); err != nil {
			return err
		}
		if failure != nil {
			return failure
		}
	}
}

// reportLag returns how many messages have not even been fetched.
func (c *consumer) reportLag() int64 {
	var lag int64
	for partition, at := range c.places {
		lag += max(0, c.survey.ends[partition]-at.Next)
	}
	c.note(func(s *Status) { s.Looked, s.Lag, s.Trouble = true, lag, "" })
	return max(0, lag-int64(len(c.waiting)))
}

// resurvey notices a broker that has gone, and starts on the partitions that are new.
func (c *consumer) resurvey() error {
	if err := c.wait(); err != nil {
		return err
	}
	s, err := takeSurvey(c.ctx, c.client, c.address.Topic)
	switch first := c.key == ""; {
	case err != nil:
		return c.trouble(err)
	case first:
		c.key = topicKey + s.cluster + "/" + c.address.Topic + "/"
		if err := c.startAfresh(); err != nil {
			return err
		}
	case s.id != c.survey.id || s.cluster != c.survey.cluster:
		return errMoved
	case c.Mode == Once:
		return nil
	}
	c.survey = s
	starts := map[int32]kgo.Offset{}
	for partition := range s.ends {
		if c.places[partition] == nil {
			starts[partition] = kgo.NewOffset().At(c.resume(partition))
		}
	}
	if len(starts) > 0 {
		c.client.AddConsumePartitions(map[string]map[int32]kgo.Offset{c.address.Topic: starts})
	}
	return nil
}

// startAfresh gives up the stored places at once, as from then on it must resume like any other.
func (c *consumer) startAfresh() error {
	if !c.Afresh {
		return nil
	}
	for key := range c.stored {
		if strings.HasPrefix(key, c.key) {
			c.forget(key)
		}
	}
	defer func() { c.Afresh = false }()
	if c.stale == nil {
		return nil
	}
	c.warnAgain(c.address.String())
	return c.save(input.Step{}, map[string]string{})
}

func (c *consumer) keyOf(partition int32) string { return fmt.Sprint(c.key, partition) }

func (c *consumer) nameOf(partition int32) string { return fmt.Sprint(c.address.Topic, "/", partition) }

// resume returns the offset to fetch a partition from.
func (c *consumer) resume(partition int32) int64 {
	stored := c.stored[c.keyOf(partition)]
	at, start, end := decode[place](stored), c.survey.starts[partition], c.survey.ends[partition]
	c.places[partition] = &at
	switch sameTopic := at.Topic == c.survey.id; {
	case stored == "":
		at = place{Topic: c.survey.id, Next: start}
	case !sameTopic && start <= at.Last && at.Last < end:
		c.doubted[partition] = true
		return at.Last
	case !sameTopic:
		at = c.restart(partition)
	case at.Next < start:
		c.skipped(fmt.Sprintf("%s: up to %s expired before they were read", c.nameOf(partition), value.Counted(start-at.Next, "message")))
		at.Next, at.Within = start, 0
	case at.Next > end && at.Last >= end:
		c.skipped(fmt.Sprintf("%s: the brokers have lost messages that were read, so it goes on from offset %d", c.nameOf(partition), end))
		at.Next, at.Within = end, 0
	}
	return at.Next
}

func (c *consumer) restart(partition int32) place {
	c.warn(c.nameOf(partition) + ": the topic has been made again, and is read from its start")
	return place{Topic: c.survey.id, Next: c.survey.starts[partition]}
}

func (c *consumer) skipped(text string) {
	c.follower.LastBad = text
	c.warn(text)
	c.tell()
}

func sumOf(record *kgo.Record) uint64 { return xxhash.Sum64(record.Value) ^ xxhash.Sum64(record.Key) }

// settleDoubts drops the messages that were fetched only to be compared.
func (c *consumer) settleDoubts() error {
	kept := c.waiting[:0]
	for _, record := range c.waiting {
		at := c.places[record.Partition]
		if c.doubted[record.Partition] {
			delete(c.doubted, record.Partition)
			same := record.Offset == at.Last && sumOf(record) == at.Sum
			if at.Topic = c.survey.id; !same {
				*at = c.restart(record.Partition)
			}
			if err := c.save(input.Step{}, map[string]string{c.keyOf(record.Partition): encode(at)}); err != nil {
				return err
			}
			if !same {
				return errMoved
			}
		}
		if record.Offset >= at.Next {
			kept = append(kept, record)
		}
	}
	c.waiting = kept
	return nil
}
