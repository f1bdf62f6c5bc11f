package web

import "testing"

func TestDestination(t *testing.T) {
	t.Parallel()
	for address, want := range map[string]string{
		"https://candles.example/back?to=bank.example": "candles.example",
		"https://bank.example@candles.example/":        "candles.example",
		"https://bücher.example/":                      "xn--bcher-kva.example",
		"https://127.0.0.1.candles.example/":           "127.0.0.1.candles.example",
		"http://127.0.0.1:49877/done":                  "a program on this device",
		"http://[::1]:49877/done":                      "a program on this device",
		"example.candles://bank.example/done":          "an app on this device (example.candles)",
	} {
		if got := destination(address); got != want {
			t.Errorf("%s is shown as %q, want %q", address, got, want)
		}
	}
}
