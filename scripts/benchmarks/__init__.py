"""The benchmarks: Chronospline beside its peers and the machine."""
