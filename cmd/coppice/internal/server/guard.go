package server

import (
	"crypto/sha256"
	"crypto/subtle"
	"net"
	"net/http"
	"strings"
)

// IsLoopback reports whether a host, with or without a port, can only be this machine.
func IsLoopback(host string) bool {
	if name, _, err := net.SplitHostPort(host); err == nil {
		host = name
	}
	return strings.EqualFold(host, "localhost") || net.ParseIP(strings.Trim(host, "[]")).IsLoopback()
}

// checkOrigin turns away what a page of another site makes a browser send.
func (s *Server) checkOrigin(r *http.Request) error {
	// Another site can point its own name at 127.0.0.1, and a browser then takes this
	// server for a part of that site. Such a request still bears the site's name.
	if s.options.Key == "" && !IsLoopback(r.Host) {
		return refusef(http.StatusForbidden, "without a key, the server answers only at localhost")
	}
	isLinkToPage := r.Method == http.MethodGet && r.URL.Path == "/" && r.Header.Get("Sec-Fetch-Mode") != "cors"
	if isLinkToPage {
		return nil
	}
	// The library lets every GET pass, but APy translates on a GET too.
	asPost := *r
	asPost.Method = http.MethodPost
	if new(http.CrossOriginProtection).Check(&asPost) != nil {
		return refusef(http.StatusForbidden, "pages of other sites may not use this server")
	}
	return nil
}

// checkKey accepts the key as a parameter or as a bearer token. A server that has no
// key accepts any, since some editors always send one.
func (s *Server) checkKey(r *http.Request, given string) error {
	if s.options.Key == "" {
		return nil
	}
	if token, isBearer := strings.CutPrefix(r.Header.Get("Authorization"), "Bearer "); isBearer {
		given = token
	}
	// Comparing digests takes the same time whatever the key's length and content.
	got, want := sha256.Sum256([]byte(given)), sha256.Sum256([]byte(s.options.Key))
	if subtle.ConstantTimeCompare(got[:], want[:]) != 1 {
		return refusef(http.StatusForbidden, "Invalid API key")
	}
	return nil
}

// setProtectiveHeaders keeps other sites from embedding an answer, and caches from
// keeping a user's text.
func setProtectiveHeaders(h http.Header) {
	h.Set("X-Content-Type-Options", "nosniff")
	h.Set("Content-Security-Policy", "frame-ancestors 'none'")
	h.Set("Cross-Origin-Resource-Policy", "same-origin")
	h.Set("Referrer-Policy", "same-origin")
	h.Set("Cache-Control", "no-store")
}
