"""Where bytes come from: mapped files, pipes, archives and other encodings."""
