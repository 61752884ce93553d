// Package kafka connects to the brokers that a statement names.
package kafka

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"net"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/sasl"
	"github.com/twmb/franz-go/pkg/sasl/plain"
	"github.com/twmb/franz-go/pkg/sasl/scram"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/ast"
)

const (
	scheme      = "kafka://"
	dialTimeout = 10 * time.Second
	// Only variables with this prefix are read, so that a statement cannot send another secret to a broker.
	envPrefix = "EDGEWISE_KAFKA_"
)

// Options lists the settings of a connection. One that a statement leaves out is taken from
// the environment, as tls_ca is from EDGEWISE_KAFKA_TLS_CA. A password comes only from there.
var Options = []string{"tls", "tls_ca", "tls_cert", "tls_key", "sasl", "user", "password_env"}

// Address is a topic, with how to reach it. It holds no secret.
type Address struct {
	Brokers  []string // host:port
	Topic    string
	settings map[string]string
}

var (
	topicName = regexp.MustCompile(`^[A-Za-z0-9._-]{1,249}$`)
	envName   = regexp.MustCompile(`^` + envPrefix + `\w+$`)
)

// IsURL reports whether a path is meant as a topic.
func IsURL(path string) bool { return strings.EqualFold(path[:min(len(path), len(scheme))], scheme) }

// Parse reads kafka://host:port[,host:port...]/topic. Its errors do not repeat the text, which may hold a password.
func Parse(url string) (a Address, err error) {
	malformed := problem.Try(problem.New("this is not the address of a topic"), "write kafka://host:port/topic")
	if strings.ContainsAny(url, "@?") {
		return a, noSecrets("the address of a topic takes no login and no settings")
	}
	if !IsURL(url) {
		return a, malformed
	}
	hosts, topic, _ := strings.Cut(url[len(scheme):], "/")
	for broker := range strings.SplitSeq(hosts, ",") {
		if !strings.Contains(broker[strings.LastIndexByte(broker, ']')+1:], ":") {
			broker += ":9092"
		}
		host, port, err := net.SplitHostPort(broker)
		if number, _ := strconv.ParseUint(port, 10, 64); err != nil || host == "" || number == 0 || number > 65535 {
			return a, malformed
		}
		a.Brokers = append(a.Brokers, broker)
	}
	if a.Topic = topic; !topicName.MatchString(topic) {
		return a, malformed
	}
	return a, nil
}

func noSecrets(cause string) error {
	return problem.Try(problem.New("%s, so that no secret is stored or shown", cause),
		"give sasl='...' and user='...', and put the password in the environment as %sPASSWORD", envPrefix)
}

// Configure takes the options of the connection, and returns the others.
func (a *Address) Configure(options []ast.Option) (others []ast.Option, err error) {
	a.settings = map[string]string{}
	for _, option := range options {
		text, isText := option.Value.(string)
		if flag, isFlag := option.Value.(bool); isFlag && option.Name == "tls" {
			text, isText = strconv.FormatBool(flag), true
		}
		switch {
		case strings.HasSuffix(option.Name, "password"):
			return nil, noSecrets("a statement takes no password")
		case !slices.Contains(Options, option.Name):
			others = append(others, option)
		case !isText:
			return nil, problem.At(option.Pos, "%s takes text in single quotes", option.Name)
		case option.Name == "password_env" && !envName.MatchString(text):
			return nil, noSecrets("password_env is the name of a variable that starts with " + envPrefix)
		default:
			a.settings[option.Name] = text
		}
	}
	return others, nil
}

// MapFiles lets the caller refuse or rewrite each path that an option gave.
func (a *Address) MapFiles(resolve func(path string) (string, error)) (err error) {
	for _, name := range []string{"tls_ca", "tls_cert", "tls_key"} {
		if path := a.settings[name]; path != "" && err == nil {
			a.settings[name], err = resolve(path)
		}
	}
	return err
}

func (a Address) setting(name string) string {
	return cmp.Or(a.settings[name], os.Getenv(envPrefix+strings.ToUpper(name)))
}

func (a Address) String() string { return scheme + strings.Join(a.Brokers, ",") + "/" + a.Topic }

// Check finds what is wrong with the settings, without connecting.
func (a Address) Check() error {
	_, err := a.tlsConfig()
	if err == nil {
		_, err = a.mechanisms()
	}
	return err
}

// Connect returns a client, which dials when it is first used. allow is asked about every
// broker before it is dialled, those that the cluster advertises too.
func Connect(a Address, allow func(hostport string) error, opts ...kgo.Opt) (*kgo.Client, error) {
	secure, err := a.tlsConfig()
	if err != nil {
		return nil, err
	}
	mechanisms, err := a.mechanisms()
	if err != nil {
		return nil, err
	}
	dial := func(ctx context.Context, network, broker string) (net.Conn, error) {
		if err := allow(broker); err != nil {
			return nil, err
		}
		dialer := &net.Dialer{Timeout: dialTimeout}
		if secure == nil {
			return dialer.DialContext(ctx, network, broker)
		}
		return (&tls.Dialer{NetDialer: dialer, Config: secure}).DialContext(ctx, network, broker)
	}
	return kgo.NewClient(append([]kgo.Opt{kgo.SeedBrokers(a.Brokers...), kgo.Dialer(dial), kgo.SASL(mechanisms...),
		kgo.ClientID("edgewise"), kgo.DisableClientMetrics()}, opts...)...)
}

// tlsConfig returns nil for a connection without TLS.
func (a Address) tlsConfig() (*tls.Config, error) {
	authorities, certificate := a.setting("tls_ca"), a.setting("tls_cert")
	wanted, err := strconv.ParseBool(cmp.Or(a.setting("tls"), strconv.FormatBool(authorities+certificate != "")))
	if err != nil {
		return nil, problem.New("tls is true or false")
	}
	if !wanted {
		return nil, nil
	}
	config := &tls.Config{MinVersion: tls.VersionTLS12}
	if authorities != "" {
		pem, err := os.ReadFile(authorities)
		if err != nil {
			return nil, problem.New("tls_ca: %w", err)
		}
		if config.RootCAs = x509.NewCertPool(); !config.RootCAs.AppendCertsFromPEM(pem) {
			return nil, problem.New("tls_ca: %s holds no certificate in PEM form", authorities)
		}
	}
	if certificate != "" {
		pair, err := tls.LoadX509KeyPair(certificate, cmp.Or(a.setting("tls_key"), certificate))
		if err != nil {
			return nil, problem.New("tls_cert and tls_key: %w", err)
		}
		config.Certificates = []tls.Certificate{pair}
	}
	return config, nil
}

func (a Address) mechanisms() ([]sasl.Mechanism, error) {
	name, user, variable := strings.ToLower(a.setting("sasl")), a.setting("user"), cmp.Or(a.settings["password_env"], envPrefix+"PASSWORD")
	password := os.Getenv(variable)
	if name == "" && user == "" {
		return nil, nil
	}
	mechanism := map[string]sasl.Mechanism{
		"plain":         plain.Auth{User: user, Pass: password}.AsMechanism(),
		"scram-sha-256": scram.Auth{User: user, Pass: password}.AsSha256Mechanism(),
		"scram-sha-512": scram.Auth{User: user, Pass: password}.AsSha512Mechanism(),
	}[name]
	switch {
	case mechanism == nil:
		return nil, problem.New("a login needs sasl='plain', 'scram-sha-256' or 'scram-sha-512'")
	case user == "":
		return nil, problem.New("sasl needs user='...'")
	case password == "":
		return nil, problem.Try(problem.New("there is no password for %s", user), "start Edgewise with it in the environment, as %s", variable)
	}
	return []sasl.Mechanism{mechanism}, nil
}
