"""What a page can do to a project, by topic. Each function takes the page's `Tab` first."""
