"""The field Q(q^(1/2), symbols) and its q-numbers. The only importer of FLINT."""
