"""Download a URL to a file, as a user of fsspec would: python -m bench.download URL FILE."""

import sys

import fsspec

if __name__ == "__main__":
    files, path = fsspec.core.url_to_fs(sys.argv[1])
    files.get_file(path, sys.argv[2])
