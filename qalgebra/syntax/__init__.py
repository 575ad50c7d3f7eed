"""Text to trees, and trees to text and LaTeX. Knows no algebra."""
