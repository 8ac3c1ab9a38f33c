// Package constloss holds expressions that are constant although their operands are not.
package constloss

// SwappedSum adds 2 and 3 in either order.
func SwappedSum(flip bool) int {
	var a, b int
	if flip {
		a, b = 2, 3
	} else {
		a, b = 3, 2
	}
	return a + b // want `constloss: a \+ b is always 5, although a and b differ by path \(2 \+ 3 from line 8, 3 \+ 2 from line 10\)`
}

// ThreeWayProduct multiplies three different factor pairs of 12.
func ThreeWayProduct(layout string) int {
	var rows, cols int
	switch layout {
	case "wide":
		rows, cols = 2, 6
	case "tall":
		rows, cols = 4, 3
	default:
		rows, cols = 1, 12
	}
	return rows * cols // want `constloss: rows \* cols is always 12, although rows and cols differ by path \(2 \* 6 from line 20, 4 \* 3 from line 22, 1 \* 12 from line 24\)`
}

// SquareOfEitherSign squares 2 or -2.
func SquareOfEitherSign(backward bool) int {
	step := 2
	if backward {
		step = -2
	}
	return step * step // want `constloss: step \* step is always 4, although step differs by path \(2 \* 2 from line 31, -2 \* -2 from line 33\)`
}

// SplitString joins two different splits of one string.
func SplitString(trailing bool) string {
	dir, file := "etc", "/hosts"
	if trailing {
		dir, file = "etc/", "hosts"
	}
	return dir + file // want `constloss: dir \+ file is always "etc/hosts", although dir and file differ by path \("etc" \+ "/hosts" from line 40, "etc/" \+ "hosts" from line 42\)`
}

// DistantJoin uses the operands several blocks after their paths meet.
func DistantJoin(compact bool, items []string, emit func(string)) int {
	header, body := 16, 48
	if compact {
		header, body = 8, 56
	}
	for _, item := range items {
		if item != "" {
			emit(item)
		}
	}
	if len(items) > 10 {
		emit("long")
	}
	return header + body // want `constloss: header \+ body is always 64, although header and body differ by path \(16 \+ 48 from line 49, 8 \+ 56 from line 51\)`
}

// SwapInLoop exchanges the operands any number of times.
func SwapInLoop(rounds int) int {
	front, back := 1, 4
	for range rounds {
		front, back = back, front
	}
	return front + back // want `constloss: front \+ back is always 5, although front and back differ by path \(1 \+ 4 from line 66, 4 \+ 1 from line 66\)`
}

// ShiftedWindow moves both ends by the same amount.
func ShiftedWindow(second bool) int {
	start, end := 0, 10
	if second {
		start += 10
		end += 10
	}
	return end - start // want `constloss: end - start is always 10, although end and start differ by path \(10 - 0 from line 75, 20 - 10 from line 78\)`
}

// WrappingSum reaches 4 on one path only by wrapping round.
func WrappingSum(high bool) uint8 {
	var base, offset uint8 = 1, 3
	if high {
		base, offset = 250, 10
	}
	return base + offset // want `constloss: base \+ offset is always 4, although base and offset differ by path \(1 \+ 3 from line 85, 250 \+ 10 from line 87\)`
}
