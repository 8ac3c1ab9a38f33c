package greet

func Greet(name string, loud bool, edit func(*string)) string {
	var suffix string
	if loud {
		suffix = "!"
	}
	greeting := "hello, " + name
	edit(&greeting)
	return greeting + suffix
}
