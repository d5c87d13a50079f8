packages:
  - packages/*
  - apps/*
  - tools/*

# Their binaries arrive as optional dependencies; the scripts only repeat that.
ignoredBuiltDependencies:
  - esbuild
  - msgpackr-extract

# The last major whose `using` is compiled by esbuild, as the tests' configuration expects.
overrides:
  vite: ^7.3.0
