module summaries

go 1.26
