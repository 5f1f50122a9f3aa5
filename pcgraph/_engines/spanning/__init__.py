"""The lightest spanning forest of any links, for mazes and for graphs."""
