package main

func f() {
	var s []int
	for i := range [2]int(s) {
		println(i)
	}
}

func g(s []int) {
	for i := range [2]int(s) {
		println(i)
	}
	if len(s) < 2 {
		println("short")
	}
}

func main() { f(); g(nil) }
