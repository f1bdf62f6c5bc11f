package osn

// Check returns the error that [Service.AddLocation] would give p under any object.
func (p Place) Check() error {
	_, err := cleanPlace(p)
	return err
}
