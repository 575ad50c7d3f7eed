"""Arguments in, tables out. Commands import the engine only when they run, so that --help is quick."""
