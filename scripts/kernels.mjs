// Compiles packages/core/assembly to WebAssembly and embeds it in a module of packages/core.
