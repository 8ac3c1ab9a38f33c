# An example configuration for a golangci-lint that has the mfplint plugin.
version: "2"
linters:
  default: none
  enable:
    - mfplint
  settings:
    custom:
      mfplint:
        type: module
        description: Reports what dataflow analysis proves.
        settings:
          checks: [default] # as for -checks, such as [all, -constloss]
          generated: false
