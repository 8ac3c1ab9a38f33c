# "golangci-lint custom" reads this file and writes ./custom-gcl.
version: v2.15.0
plugins:
  - module: github.com/mfplint/mfplint
    import: github.com/mfplint/mfplint/plugin
    path: . # the clone of mfplint
