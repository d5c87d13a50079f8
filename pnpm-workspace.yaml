packages:
  - packages/*
  - apps/*
  - tools/*

# Its binary arrives as an optional dependency; the script only repeats that.
ignoredBuiltDependencies:
  - esbuild
