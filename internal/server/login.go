package server

import (
	"bufio"
	"crypto/rand"
	"crypto/subtle"
	"crypto/tls"
	"io"
	"strings"
	"time"

	"github.com/jackc/pgx/v5/pgproto3"
	"github.com/xdg-go/scram"
)

const (
	writerName = "edgewise"
	readerName = "reader"
	mechanism  = "SCRAM-SHA-256"
)

// logins is who may come in. Without any password that is everyone.
type logins struct {
	users    map[string]scram.StoredCredentials
	stranger scram.StoredCredentials // which no password matches, so that a wrong name looks like a wrong password
}

func newLogins(password, readerPassword string) (*logins, error) {
	factors := scram.KeyFactors{Salt: rand.Text(), Iters: 4096}
	l := &logins{users: map[string]scram.StoredCredentials{}}
	l.stranger = scram.StoredCredentials{KeyFactors: factors, StoredKey: []byte(rand.Text()), ServerKey: []byte(rand.Text())}
	for user, password := range map[string]string{writerName: password, readerName: readerPassword} {
		if password == "" {
			continue
		}
		client, err := scram.SHA256.NewClient(user, password, "")
		if err != nil { // clients too take a password as it is when it cannot be normalised
			client, err = scram.SHA256.NewClientUnprepped(user, password, "")
		}
		if err == nil {
			l.users[user], err = client.GetStoredCredentialsWithError(factors)
		}
		if err != nil {
			return nil, err
		}
	}
	return l, nil
}

func (l *logins) required() bool { return len(l.users) > 0 }

// logIn takes a connection from its first byte to its first ReadyForQuery.
func (c *conn) logIn() error {
	c.raw.SetDeadline(time.Now().Add(c.server.config.loginTime))
	startup, err := c.negotiate()
	if err != nil {
		return err
	}
	if c.server.tls != nil && c.socket == c.raw {
		return fail("28000", "this server takes only connections with TLS").try("connect with sslmode=require, or better verify-full")
	}
	var unknown []string
	for name := range startup.Parameters {
		if strings.HasPrefix(name, "_pq_.") {
			unknown = append(unknown, name)
		}
	}
	if startup.ProtocolVersion != pgproto3.ProtocolVersion30 || unknown != nil {
		c.send(&pgproto3.NegotiateProtocolVersion{NewestMinorProtocol: pgproto3.ProtocolVersion30, UnrecognizedOptions: unknown})
	}
	c.user = startup.Parameters["user"]
	if c.server.logins.required() {
		if err := c.authenticate(); err != nil {
			return err
		}
	}
	if err := c.startSettings(startup.Parameters); err != nil {
		return err
	}
	c.raw.SetDeadline(time.Time{})
	rand.Read(c.secret[:])
	if !c.server.admit(c) {
		return fail("53300", "there are already %d connections", c.server.config.MaxConnections).try("close one, or raise --max-connections")
	}
	c.backend.SetMaxBodyLen(maxMessage)
	c.send(&pgproto3.AuthenticationOk{})
	c.reportSettings()
	c.send(&pgproto3.BackendKeyData{ProcessID: c.id, SecretKey: c.secret[:]})
	return nil
}

// negotiate reads up to the startup message, and turns to TLS if the client asks for it.
func (c *conn) negotiate() (*pgproto3.StartupMessage, error) {
	const requests = 3 // for GSSAPI, for TLS, and to start
	for range requests {
		// New buffers drop whatever came in the clear behind a request for TLS.
		c.in = bufio.NewReader(c.socket)
		c.backend = pgproto3.NewBackend(c.in, io.Discard)
		c.backend.SetMaxBodyLen(maxLoginMessage)
		message, err := c.backend.ReceiveStartupMessage()
		if err != nil {
			return nil, readFailure(err)
		}
		switch m := message.(type) {
		case *pgproto3.StartupMessage:
			return m, nil
		case *pgproto3.CancelRequest:
			c.server.cancel(m)
			return nil, errGone
		case *pgproto3.SSLRequest:
			if c.server.tls != nil && c.socket == c.raw {
				c.socket.Write([]byte{'S'})
				c.socket = tls.Server(c.raw, c.server.tls)
				continue
			}
		}
		c.socket.Write([]byte{'N'})
	}
	return nil, violation("expected a startup message")
}

func (s *Server) cancel(request *pgproto3.CancelRequest) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if c := s.admitted[request.ProcessID]; c != nil && subtle.ConstantTimeCompare(c.secret[:], request.SecretKey) == 1 {
		c.interrupt(errCancelled)
	}
}

func (c *conn) authenticate() error {
	credentials, known := c.server.logins.users[c.user]
	if !known {
		credentials = c.server.logins.stranger
	}
	verifier, err := scram.SHA256.NewServer(func(string) (scram.StoredCredentials, error) { return credentials, nil })
	if err != nil {
		return err
	}
	conversation := verifier.NewConversation()
	first, err := ask[*pgproto3.SASLInitialResponse](c, &pgproto3.AuthenticationSASL{AuthMechanisms: []string{mechanism}}, pgproto3.AuthTypeSASL)
	if err != nil {
		return err
	}
	challenge, err := conversation.Step(string(first.Data))
	if err != nil || first.AuthMechanism != mechanism {
		return violation("expected the first message of %s", mechanism)
	}
	proof, err := ask[*pgproto3.SASLResponse](c, &pgproto3.AuthenticationSASLContinue{Data: []byte(challenge)}, pgproto3.AuthTypeSASLContinue)
	if err != nil {
		return err
	}
	signature, err := conversation.Step(string(proof.Data))
	if err != nil || !known || !conversation.Valid() {
		refusal := fail("28P01", "password authentication failed for user %.64q", c.user)
		c.server.log(c.raw.RemoteAddr().String() + ": " + refusal.text)
		return refusal.try("the users are %s and %s", writerName, readerName)
	}
	c.send(&pgproto3.AuthenticationSASLFinal{Data: []byte(signature)})
	return nil
}

// ask sends one step of a login, and reads the reply.
func ask[Reply pgproto3.FrontendMessage](c *conn, request pgproto3.BackendMessage, step uint32) (reply Reply, err error) {
	c.backend.SetAuthType(step)
	c.send(request)
	if err := c.flush(); err != nil {
		return reply, err
	}
	message, err := c.backend.Receive()
	if err != nil {
		return reply, readFailure(err)
	}
	reply, expected := message.(Reply)
	if !expected {
		return reply, violation("expected a password")
	}
	return reply, nil
}
