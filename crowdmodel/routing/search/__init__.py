"""The compiled search, with the graph, costs and working memory that it runs on."""
