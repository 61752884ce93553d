// Package memory advises the system about large arrays.
package memory
