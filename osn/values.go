package osn

// settled returns result only if there is no error.
func settled[T any](result T, err error) (T, error) {
	if err != nil {
		var none T
		return none, err
	}
	return result, nil
}

// only returns the one element of a result.
func only[T any](all []T, err error) (T, error) {
	if err != nil {
		var none T
		return none, err
	}
	return all[0], nil
}

// mapped returns f of each element.
func mapped[T, U any](all []T, f func(T) U) []U {
	out := make([]U, len(all))
	for i, element := range all {
		out[i] = f(element)
	}
	return out
}

func valueOr[T any](given *T, otherwise T) T {
	if given == nil {
		return otherwise
	}
	return *given
}
