package neural

import "math"

// Packed holds weights in one byte each. A weight is its byte, taken as signed,
// times the scale of its row.
type Packed struct {
	Scales []float32
	Bytes  []byte
}

// Pack returns the weights, rounded.
func (p *Parameters) Pack() Packed {
	var packed Packed
	for _, x := range p.list {
		for r := range x.Rows {
			largest := float32(1e-20)
			for _, weight := range x.Row(r) {
				largest = max(largest, weight, -weight)
			}
			scale := largest / math.MaxInt8
			packed.Scales = append(packed.Scales, scale)
			for _, weight := range x.Row(r) {
				packed.Bytes = append(packed.Bytes, byte(int8(math.Round(float64(weight/scale)))))
			}
		}
	}
	return packed
}

// Unpack is [Parameters.Load] for what [Parameters.Pack] returned.
func (p *Parameters) Unpack(packed Packed) bool {
	scales, bytes := packed.Scales, packed.Bytes
	values := make([][]float32, len(p.list))
	for i, x := range p.list {
		if len(scales) < x.Rows || len(bytes) < x.Rows*x.Cols {
			return false
		}
		values[i] = make([]float32, x.Rows*x.Cols)
		for r, scale := range scales[:x.Rows] {
			row := values[i][r*x.Cols:][:x.Cols]
			for c, b := range bytes[:len(row)] {
				row[c] = scale * float32(int8(b))
			}
			bytes = bytes[len(row):]
		}
		scales = scales[x.Rows:]
	}
	return len(scales) == 0 && len(bytes) == 0 && p.Load(values)
}
