package demo

import (
	"bytes"
	"image"
	"image/color"
	"image/jpeg"
	"math"
)

// A scene is a picture as a function: the colour at a point, where x and y run
// from 0 to 1 across the picture's height.
type scene func(x, y float64) color.RGBA

// render returns a scene as a JPEG.
func (s scene) render(width, height int) (*bytes.Buffer, error) {
	picture := image.NewRGBA(image.Rect(0, 0, width, height))
	for y := range height {
		for x := range width {
			picture.SetRGBA(x, y, s(float64(x)/float64(height), float64(y)/float64(height)))
		}
	}
	var file bytes.Buffer
	return &file, jpeg.Encode(&file, picture, &jpeg.Options{Quality: 90})
}

func rgb(hex uint32) color.RGBA {
	return color.RGBA{uint8(hex >> 16), uint8(hex >> 8), uint8(hex), 255}
}

func mix(a, b color.RGBA, t float64) color.RGBA {
	t = min(max(t, 0), 1)
	part := func(a, b uint8) uint8 { return uint8(float64(a) + t*(float64(b)-float64(a))) }
	return color.RGBA{part(a.R, b.R), part(a.G, b.G), part(a.B, b.B), 255}
}

// sky fades from one colour at the top to another at the bottom.
func sky(top, bottom uint32) scene {
	return func(_, y float64) color.RGBA { return mix(rgb(top), rgb(bottom), y*1.3) }
}

// with paints a shape over s. The shape says how far outside it a point is, so
// that its edge can be smooth.
func (s scene) with(paint uint32, outside func(x, y float64) float64) scene {
	const edge = 0.004
	return func(x, y float64) color.RGBA {
		switch d := outside(x, y); {
		case d <= 0:
			return rgb(paint)
		case d >= edge:
			return s(x, y)
		default:
			return mix(rgb(paint), s(x, y), d/edge)
		}
	}
}

func (s scene) disc(paint uint32, cx, cy, radius float64) scene {
	return s.with(paint, func(x, y float64) float64 { return math.Hypot(x-cx, y-cy) - radius })
}

func (s scene) hills(paint uint32, top, phase float64) scene {
	return s.with(paint, func(x, y float64) float64 { return top + 0.05*math.Sin(4*x+phase) + 0.02*math.Sin(9*x+2*phase) - y })
}

// mortarboard is a graduate's hat in flight.
func (s scene) mortarboard(cx, cy, tilt float64) scene {
	sin, cos := math.Sincos(tilt)
	return s.with(0x2b2540, func(x, y float64) float64 {
		u, v := (x-cx)*cos+(y-cy)*sin, (y-cy)*cos-(x-cx)*sin
		board := (math.Abs(u)/0.13 + math.Abs(v)/0.045 - 1) * 0.04
		crown := max(math.Abs(u)-0.055, math.Abs(v-0.04)-0.035)
		return min(board, crown)
	}).disc(0xf6c453, cx+0.11*cos-0.05*sin, cy+0.11*sin+0.05*cos, 0.012)
}

func graduationDay() scene {
	return sky(0x6fb3e0, 0xfdf0d5).disc(0xfff3c4, 1.22, 0.2, 0.1).
		hills(0x9cc59a, 0.74, 0).hills(0x5f9c6f, 0.86, 2).
		mortarboard(0.72, 0.3, -0.35).mortarboard(0.32, 0.46, 0.4).mortarboard(1.08, 0.52, 0.15)
}

func lake(top, bottom, sun, far, near uint32) scene {
	return sky(top, bottom).disc(sun, 0.9, 0.5, 0.12).hills(far, 0.58, 1).
		with(bottom, func(_, y float64) float64 { return 0.7 - y }).hills(near, 0.92, 4)
}

// portrait is a head and shoulders. Each number gives other colours.
func portrait(number int) scene {
	grounds := []uint32{0xf4c9a8, 0xb8dfd8, 0xd9c6f0, 0xf7e1a0, 0xbcd4f2}
	clothes := []uint32{0x8a4b2d, 0x2f6b62, 0x54428e, 0x9c3848}
	ground := grounds[number%len(grounds)]
	figure := clothes[number%len(clothes)]
	return sky(ground, ground).disc(figure, 0.5, 0.4, 0.19).disc(figure, 0.5, 1.02, 0.38)
}

const alicesCoat, bobsCoat = 0xc8452f, 0x24538f

// figure is someone in a coat, standing at a point.
func (s scene) figure(coat uint32, cx, ground float64) scene {
	return s.with(coat, func(x, y float64) float64 {
		return max(math.Hypot(x-cx, min(y-ground+0.14, 0))-0.05, y-ground)
	}).disc(0xe9b48c, cx, ground-0.225, 0.038)
}

// pair is Alice and Bob, side by side.
func (s scene) pair(cx, ground float64) scene {
	return s.figure(alicesCoat, cx-0.057, ground).figure(bobsCoat, cx+0.057, ground-0.012)
}

// peak is a triangle that stands on the line y = base.
func (s scene) peak(paint uint32, cx, top, slope, base float64) scene {
	return s.with(paint, func(x, y float64) float64 { return max(top+slope*math.Abs(x-cx)-y, y-base) })
}

func meadow() scene {
	trunk := func(x, y float64) float64 { return max(math.Abs(x-1)-0.02, math.Abs(y-0.62)-0.2) }
	return sky(0x8fd0ef, 0xf4fbe4).hills(0xa9d18a, 0.66, 3).hills(0x74b266, 0.78, 1).with(0x6b4a32, trunk).disc(0x3f8a55, 1, 0.38, 0.2)
}

func peaks() scene {
	return sky(0x4f93d2, 0xe3f1fb).peak(0x7d8fae, 1.1, 0.3, 1, 1).peak(0x64779a, 0.55, 0.14, 1.1, 1).peak(0xffffff, 0.55, 0.14, 1.1, 0.3).hills(0x86a873, 0.8, 5)
}

func night() scene {
	return sky(0x141a3c, 0x4a4a8a).disc(0xfdf3cf, 0.98, 0.26, 0.11).disc(0xffffff, 0.42, 0.18, 0.004).disc(0xffffff, 0.6, 0.34, 0.003).hills(0x171c38, 0.8, 2)
}

func shore() scene {
	return sky(0x9bd8ec, 0xfff4dc).with(0x3fa3b8, func(_, y float64) float64 { return 0.52 - y }).
		peak(0xffffff, 1.02, 0.36, 2.6, 0.57).hills(0xf0d9a0, 0.8, 0)
}

func balloons() scene {
	return sky(0xfbd9df, 0xfff3dc).disc(0xf2b33d, 0.5, 0.3, 0.1).disc(0xe2607a, 0.74, 0.2, 0.11).disc(0x58b0a6, 0.99, 0.33, 0.1).hills(0xe9b98f, 0.88, 1)
}
