// Package server lets PostgreSQL clients use a database, over version 3 of that protocol.
package server

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"net"
	"slices"
	"sync"
	"time"

	"github.com/edgewise/edgewise/engine"
	"github.com/edgewise/edgewise/internal/base/fence"
	"github.com/edgewise/edgewise/internal/base/problem"
)

// The limits that docs/server.md states.
const (
	DefaultConnections      = 100
	DefaultStatementTimeout = time.Hour

	maxMessage      = 64 << 20
	maxLoginMessage = 10_000
	maxLogins       = 256 // connections that have not logged in yet; a new one pushes out the oldest
	loginTime       = 10 * time.Second
	watchTime       = 10 * time.Second // of one run of a connection's watch, for which writers wait
	drainTime       = 10 * time.Second
)

// Config says where to listen and whom to let in.
type Config struct {
	Address                  string
	Password, ReaderPassword string
	CertFile, KeyFile        string
	Allow                    []string // folders and kafka://host:port
	Private                  []string // files that no client may reach, such as the database's
	MaxConnections           int
	StatementTimeout         time.Duration
	Log                      func(string) // may be nil

	loginTime, drainTime time.Duration // tests shorten these
}

// Server is a socket and its connections.
type Server struct {
	config   Config
	listener net.Listener
	tls      *tls.Config // nil without a certificate
	fence    *fence.Fence
	logins   *logins
	db       *engine.DB

	mutex    sync.Mutex
	arriving []*conn          // oldest first
	admitted map[uint32]*conn // by the number that a request to cancel gives
	lastID   uint32
	running  sync.WaitGroup
}

// Listen checks config and takes its address. Clients wait until Serve is called.
func Listen(config Config) (s *Server, err error) {
	config.MaxConnections = cmp.Or(config.MaxConnections, DefaultConnections)
	config.StatementTimeout = cmp.Or(config.StatementTimeout, DefaultStatementTimeout)
	config.loginTime, config.drainTime = cmp.Or(config.loginTime, loginTime), cmp.Or(config.drainTime, drainTime)
	s = &Server{config: config, admitted: map[uint32]*conn{}}
	if s.fence, err = fence.New(config.Allow, append([]string{config.CertFile, config.KeyFile}, config.Private...)...); err != nil {
		return nil, err
	}
	if s.logins, err = newLogins(config.Password, config.ReaderPassword); err != nil {
		return nil, err
	}
	if s.tls, err = loadCertificate(config.CertFile, config.KeyFile); err != nil {
		return nil, err
	}
	address, err := net.ResolveTCPAddr("tcp", config.Address)
	if err != nil {
		return nil, problem.Try(problem.New("cannot listen on %s: %w", config.Address, err), "give a host and a port, such as 127.0.0.1:5433")
	}
	if err := s.checkExposure(address.IP); err != nil {
		return nil, err
	}
	if s.listener, err = net.ListenTCP("tcp", address); err != nil {
		return nil, problem.New("cannot listen on %s: %w", config.Address, cmp.Or(errors.Unwrap(err), err))
	}
	return s, nil
}

func (s *Server) checkExposure(ip net.IP) error {
	if ip.IsLoopback() || s.tls != nil && s.logins.required() {
		return nil
	}
	return problem.Try(problem.New("%s can be reached from other machines, so it needs TLS and a password", s.config.Address),
		"give --tls-cert and --tls-key and set EDGEWISE_PASSWORD, or listen on 127.0.0.1")
}

func loadCertificate(certFile, keyFile string) (*tls.Config, error) {
	if certFile == "" && keyFile == "" {
		return nil, nil
	}
	if certFile == "" || keyFile == "" {
		return nil, problem.New("--tls-cert and --tls-key go together")
	}
	pair, err := tls.LoadX509KeyPair(certFile, keyFile)
	if err != nil {
		return nil, problem.New("cannot use the certificate %s with the key %s: %w", certFile, keyFile, err)
	}
	return &tls.Config{Certificates: []tls.Certificate{pair}, MinVersion: tls.VersionTLS12, NextProtos: []string{"postgresql"}}, nil
}

// Address is where the server listens, with the port that the system chose if it was given as 0.
func (s *Server) Address() string { return s.listener.Addr().String() }

// Attach makes db the database that is served, and fences what its clients have stored in it.
func (s *Server) Attach(db *engine.DB) {
	s.db = db
	db.Link().Fence(s.fence)
}

// Close gives up the address of a server that will not serve.
func (s *Server) Close() { s.listener.Close() }

// Serve answers clients until ctx ends. It then lets the running statements finish, for a time, and
// returns once every connection is closed.
func (s *Server) Serve(ctx context.Context) {
	defer context.AfterFunc(ctx, s.Close)()
	for ctx.Err() == nil {
		socket, err := s.listener.Accept()
		if err == nil {
			s.start(socket)
		} else if errors.Is(err, net.ErrClosed) {
			break
		} else { // such as running out of file descriptors, which passes
			s.log("cannot accept a connection: " + err.Error())
			time.Sleep(time.Second)
		}
	}
	s.drain()
}

func (s *Server) start(socket net.Conn) {
	c := newConn(s, socket)
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if len(s.arriving) == maxLogins {
		s.arriving[0].raw.Close()
		s.arriving = s.arriving[1:]
	}
	s.arriving = append(s.arriving, c)
	s.running.Go(func() {
		defer s.forget(c)
		c.serve()
	})
}

// admit gives a connection that has logged in its number, if there is room for it.
func (s *Server) admit(c *conn) bool {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if len(s.admitted) >= s.config.MaxConnections {
		return false
	}
	for c.id == 0 || s.admitted[c.id] != nil {
		s.lastID = (s.lastID + 1) % (1 << 31)
		c.id = s.lastID
	}
	s.admitted[c.id] = c
	s.arriving = slices.DeleteFunc(s.arriving, func(other *conn) bool { return other == c })
	return true
}

func (s *Server) forget(c *conn) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	delete(s.admitted, c.id)
	s.arriving = slices.DeleteFunc(s.arriving, func(other *conn) bool { return other == c })
}

func (s *Server) drain() {
	s.mutex.Lock()
	for _, c := range s.arriving {
		c.raw.Close()
	}
	s.mutex.Unlock()
	each := func(do func(*conn)) {
		s.mutex.Lock()
		defer s.mutex.Unlock()
		for _, c := range s.admitted {
			do(c)
		}
	}
	each((*conn).finish)
	defer time.AfterFunc(s.config.drainTime, func() { each(func(c *conn) { c.interrupt(errShutdown) }) }).Stop()
	defer time.AfterFunc(s.config.drainTime+graceTime, func() { each(func(c *conn) { c.raw.Close() }) }).Stop()
	s.running.Wait()
}

func (s *Server) log(text string) {
	if s.config.Log != nil {
		s.config.Log(text)
	}
}
