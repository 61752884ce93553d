package server

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/jackc/pgx/v5/pgproto3"

	"github.com/edgewise/edgewise/engine"
)

// postgresVersion is the release whose behaviour clients should assume.
const postgresVersion = "15.0"

type setting struct {
	value    string
	reported string // the name under which clients are told of it, if they are
	fixed    bool   // SET is accepted and changes nothing
}

func (s setting) reportedAs(name string) string { return cmp.Or(s.reported, name) }

// knownSettings has what drivers set and show. Few have an effect: see apply.
var knownSettings = map[string]setting{
	"application_name":                    {"", "application_name", false},
	"bytea_output":                        {"hex", "", false},
	"client_encoding":                     {"UTF8", "client_encoding", true},
	"client_min_messages":                 {"notice", "", false},
	"datestyle":                           {"ISO, MDY", "DateStyle", true},
	"default_transaction_isolation":       {"read committed", "", true},
	"default_transaction_read_only":       {"off", "default_transaction_read_only", false},
	"extra_float_digits":                  {"1", "", false},
	"idle_in_transaction_session_timeout": {"0", "", true},
	"in_hot_standby":                      {"off", "in_hot_standby", true},
	"integer_datetimes":                   {"on", "integer_datetimes", true},
	"intervalstyle":                       {"postgres", "IntervalStyle", true},
	"lock_timeout":                        {"0", "", true},
	"max_identifier_length":               {"63", "", true},
	"search_path":                         {"public", "", false},
	"server_encoding":                     {"UTF8", "server_encoding", true},
	"server_version":                      {postgresVersion + " (Edgewise)", "server_version", true},
	"server_version_num":                  {"150000", "", true},
	"standard_conforming_strings":         {"on", "standard_conforming_strings", true},
	"statement_timeout":                   {"0", "", false},
	"synchronous_commit":                  {"on", "", true},
	"timezone":                            {"UTC", "TimeZone", true},
	"transaction_isolation":               {"read committed", "", true},
	"transaction_read_only":               {"off", "", true},
}

// settings is a connection's settings, and what those with an effect come to.
type settings struct {
	values, initial map[string]string
	database        string
	level           engine.Level // of the least message that is sent
	timeout         time.Duration
	readOnly        bool
}

// startSettings applies the parameters of a startup message, and the -c name=value of its options.
func (c *conn) startSettings(parameters map[string]string) error {
	given := map[string]string{}
	for name, known := range knownSettings {
		given[name] = known.value
	}
	c.settings = settings{values: maps.Clone(given), database: cmp.Or(parameters["database"], c.user)}
	for name, text := range parameters {
		given[strings.ToLower(name)] = text
	}
	for option := range strings.FieldsSeq(parameters["options"]) {
		if name, text, ok := strings.Cut(strings.TrimPrefix(strings.TrimPrefix(option, "-c"), "--"), "="); ok {
			given[strings.ToLower(strings.ReplaceAll(name, "-", "_"))] = text
		}
	}
	for name := range knownSettings {
		if err := c.apply(name, given[name]); err != nil {
			return err
		}
	}
	c.settings.initial = maps.Clone(c.settings.values)
	return nil
}

func (c *conn) reportSettings() {
	for _, name := range slices.Sorted(maps.Keys(knownSettings)) {
		c.report(name)
	}
}

func (c *conn) report(name string) {
	if reported := knownSettings[name].reported; reported != "" {
		c.send(&pgproto3.ParameterStatus{Name: reported, Value: c.settings.values[name]})
	}
}

func (c *conn) resetSettings() {
	for name, text := range c.settings.initial {
		if c.settings.values[name] != text {
			c.set(name, text) // it was accepted before
		}
	}
}

func (c *conn) set(name, text string) error {
	if _, known := knownSettings[name]; !known {
		return fail("42704", "there is no setting %.64q", name).try("those with an effect are client_min_messages, statement_timeout and default_transaction_read_only")
	}
	err := c.apply(name, text)
	c.report(name)
	return err
}

func (c *conn) apply(name, text string) error {
	const longest = 256
	s := &c.settings
	invalid := fail("22023", "%.64q is not a value of %s", text, name)
	switch name {
	case "client_encoding":
		if !slices.Contains([]string{"UTF8", "UNICODE", "SQL_ASCII"}, strings.NewReplacer("-", "", "'", "").Replace(strings.ToUpper(text))) {
			return fail("0A000", "the only encoding is UTF8, not %.64q", text).try("set PGCLIENTENCODING=UTF8")
		}
	case "client_min_messages":
		switch strings.TrimRight(strings.ToLower(text), "12345") {
		case "debug", "log", "info", "notice":
			s.level = engine.Notice
		case "warning":
			s.level = engine.Warning
		case "error":
			s.level = engine.Warning + 1
		default:
			return invalid.try("choose from notice, warning and error")
		}
	case "statement_timeout":
		limit, ok := parseTimeout(text)
		if !ok {
			return invalid.try("give milliseconds, or a time such as '30s'")
		}
		s.timeout = min(cmp.Or(limit, c.server.config.StatementTimeout), c.server.config.StatementTimeout)
	case "default_transaction_read_only":
		readOnly, err := parseBool(text)
		if err != nil {
			return invalid
		}
		s.readOnly, text = readOnly, map[bool]string{true: "on", false: "off"}[readOnly]
	}
	if !knownSettings[name].fixed {
		s.values[name] = strings.ToValidUTF8(strings.ReplaceAll(text[:min(len(text), longest)], "\x00", ""), "")
	}
	return nil
}

func parseTimeout(text string) (time.Duration, bool) {
	text = strings.NewReplacer(" ", "", "min", "m").Replace(text)
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		text += "ms"
	}
	limit, err := time.ParseDuration(text)
	return limit, err == nil && limit >= 0
}
