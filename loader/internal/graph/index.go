package graph

// smallDigits is the length of the longest number that has a slot of its own.
const smallDigits = 7

// An index finds nodes by id. Most files number their nodes from 0 or 1, and a
// slice finds those many times faster than a map.
type index struct {
	// small holds 1 more than the node for each number, or 0.
	small  []Node
	others map[string]Node
}

func smallNumber[Text string | []byte](id Text) (number int, ok bool) {
	if len(id) == 0 || len(id) > smallDigits || id[0] == '0' {
		return 0, false
	}
	for i := range len(id) {
		digit := id[i] - '0'
		if digit > 9 {
			return 0, false
		}
		number = 10*number + int(digit)
	}
	return number, true
}

func (x *index) find(id []byte) (Node, bool) {
	number, small := smallNumber(id)
	switch {
	case !small:
		n, ok := x.others[string(id)]
		return n, ok
	case number < len(x.small) && x.small[number] > 0:
		return x.small[number] - 1, true
	}
	return 0, false
}

func (x *index) add(id string, n Node) {
	if number, small := smallNumber(id); small {
		x.small = append(x.small, make([]Node, max(0, number+1-len(x.small)))...)
		x.small[number] = n + 1
		return
	}
	if x.others == nil {
		x.others = map[string]Node{}
	}
	x.others[id] = n
}
