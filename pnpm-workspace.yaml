packages:
  - packages/*
  - apps/*
  - tools/*

# Its binary arrives as an optional dependency; the script only repeats that.
ignoredBuiltDependencies:
  - esbuild

# The last major whose `using` is compiled by esbuild, as the tests' configuration expects.
overrides:
  vite: ^7.3.0
