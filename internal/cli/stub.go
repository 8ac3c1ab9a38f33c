package cli

func Explain([]string) int    { return 1 }
func BuildGopls([]string) int { return 1 }
