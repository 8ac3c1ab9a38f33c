package closes

func finish(done chan int) { close(done) }

func ThroughCallee(done chan int, early bool) {
	if early {
		finish(done)
	}
	close(done) // want `done is already closed since line 7`
}

func countDown(done chan int, n int) {
	if n == 0 {
		close(done)
		return
	}
	done <- n
	countDown(done, n-1)
}

func ThroughRecursion(done chan int) {
	defer close(done) // want `done is already closed since line 23`
	countDown(done, 3)
}

func ThroughLiteral(done chan int) {
	func() { close(done) }()
	close(done) // want `done is already closed since line 27`
}

func finishIf(done chan int, ready bool) {
	if ready {
		close(done)
	}
}

func OnlySometimes(done chan int) {
	finishIf(done, false)
	close(done)
}

func OnceOnEachPath(done chan int, early bool) {
	if early {
		finish(done)
	}
	if !early {
		close(done)
	}
}
