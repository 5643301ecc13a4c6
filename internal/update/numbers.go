package update

import (
	"errors"
	"fmt"
	"math"
	"math/big"

	"objserver/internal/object"
)

func arithmetic(operand any, multiply bool) (change, error) {
	if _, ok := object.Number(operand); !ok {
		return nil, fmt.Errorf("expected a number, not %s", object.KindOf(operand))
	}
	return func(old any) (any, error) {
		switch {
		case isAbsent(old) && !multiply:
			return operand, nil
		case isAbsent(old):
			old = int64(0)
		case object.RankOf(old) != object.RankNumber:
			return nil, fmt.Errorf("it needs a number, and the field holds %s", object.KindOf(old))
		}
		return calculate(old, operand, multiply)
	}, nil
}

func calculate(a, b any, multiply bool) (any, error) {
	m, isInteger := a.(int64)
	if n, ok := b.(int64); ok && isInteger {
		operate := (*big.Int).Add
		if multiply {
			operate = (*big.Int).Mul
		}
		if result := operate(new(big.Int), big.NewInt(m), big.NewInt(n)); result.IsInt64() {
			return result.Int64(), nil
		}
		return nil, errors.New("the result would overflow a 64-bit integer")
	}
	x, _ := object.Number(a)
	y, _ := object.Number(b)
	result := x + y
	if multiply {
		result = x * y
	}
	if math.IsInf(result, 0) {
		return nil, errors.New("the result would overflow a double")
	}
	if a == any(result) {
		return a, nil // MongoDB sees no change in the sign of a zero
	}
	return result, nil
}

func bitwise(operand any) (change, error) {
	steps, _ := operand.(object.Doc)
	wellFormed := len(steps) > 0
	for _, step := range steps {
		_, isInteger := step.Value.(int64)
		wellFormed = wellFormed && isInteger && (step.Key == "and" || step.Key == "or" || step.Key == "xor")
	}
	if !wellFormed {
		return nil, errors.New(`expected and, or or xor with an integer, such as {"or": 4}`)
	}
	return func(old any) (any, error) {
		bits, isInteger := old.(int64)
		if !isInteger && !isAbsent(old) {
			return nil, errors.New("it needs an integer, and the field holds something else")
		}
		for _, step := range steps {
			switch mask := step.Value.(int64); step.Key {
			case "and":
				bits &= mask
			case "or":
				bits |= mask
			default:
				bits ^= mask
			}
		}
		return bits, nil
	}, nil
}
