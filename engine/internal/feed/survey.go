package feed

import (
	"context"
	"encoding/hex"
	"time"

	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"
)

const surveyTimeout = 10 * time.Second

// survey is a topic as its brokers describe it.
type survey struct {
	cluster, id string
	starts      map[int32]int64 // by partition
	ends        map[int32]int64 // of the messages that are committed
}

func takeSurvey(ctx context.Context, client *kgo.Client, topic string) (s survey, err error) {
	ctx, cancel := context.WithTimeout(ctx, surveyTimeout)
	defer cancel()
	request := kmsg.NewPtrMetadataRequest()
	request.Topics = []kmsg.MetadataRequestTopic{{Topic: &topic}}
	metadata, err := request.RequestWith(ctx, client)
	if err != nil {
		return s, err
	}
	if len(metadata.Topics) != 1 {
		return s, kerr.UnknownTopicOrPartition
	}
	described := metadata.Topics[0]
	if err := kerr.ErrorForCode(described.ErrorCode); err != nil {
		return s, err
	}
	if s.id = hex.EncodeToString(described.TopicID[:]); metadata.ClusterID != nil {
		s.cluster = *metadata.ClusterID
	}
	const earliest, latest = -2, -1
	if s.starts, err = listOffsets(ctx, client, topic, described.Partitions, earliest); err == nil {
		s.ends, err = listOffsets(ctx, client, topic, described.Partitions, latest)
	}
	return s, err
}

func listOffsets(ctx context.Context, client *kgo.Client, topic string, partitions []kmsg.MetadataResponseTopicPartition, which int64) (map[int32]int64, error) {
	const readCommitted = 1
	asked := kmsg.ListOffsetsRequestTopic{Topic: topic}
	for _, partition := range partitions {
		one := kmsg.NewListOffsetsRequestTopicPartition()
		one.Partition, one.Timestamp = partition.Partition, which
		asked.Partitions = append(asked.Partitions, one)
	}
	request := kmsg.NewPtrListOffsetsRequest()
	request.IsolationLevel, request.Topics = readCommitted, []kmsg.ListOffsetsRequestTopic{asked}
	response, err := request.RequestWith(ctx, client)
	if err != nil {
		return nil, err
	}
	offsets := map[int32]int64{}
	for _, answered := range response.Topics {
		for _, one := range answered.Partitions {
			if err := kerr.ErrorForCode(one.ErrorCode); err != nil {
				return nil, err
			}
			offsets[one.Partition] = one.Offset
		}
	}
	if len(offsets) != len(partitions) {
		return nil, kerr.LeaderNotAvailable
	}
	return offsets, nil
}
