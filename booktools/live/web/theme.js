// Follow the reader's choice of a light or a dark book, which the book's theme stores.
try {
  if (["light", "dark"].includes(localStorage.mode)) document.documentElement.style.colorScheme = localStorage.mode;
} catch {
  // The browser allows no storage, so the system's choice stands.
}
