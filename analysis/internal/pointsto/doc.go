// Package pointsto finds, for a whole program, where each pointer may point.
package pointsto
