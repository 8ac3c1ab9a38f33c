- id: mfplint
  name: mfplint
  description: Reports what dataflow analysis finds in the Go files of a commit.
  entry: mfplint
  language: golang
  types: [go]
  exclude: (^|/)(testdata|vendor)/
  require_serial: true # one run uses all the cores
