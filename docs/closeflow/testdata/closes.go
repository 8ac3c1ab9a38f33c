package closes

func Twice(done chan int, early bool) {
	if early {
		close(done)
	} else {
		close(done)
	}
	close(done) // want `done was already closed at lines 5 and 7`
}

func OnOnePath(done chan int, early bool) {
	if early {
		close(done)
	}
	close(done)
}

func Replaced(done chan int) {
	close(done)
	done = make(chan int)
	close(done)
}
