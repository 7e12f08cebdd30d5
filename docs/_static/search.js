// Mends Sphinx's search, so that it finds a word however it is typed, and lands on it.

const withoutAccents = (word) => word.normalize("NFD").replace(/\p{M}/gu, "");

// A snippet is cut from the page's main part, which begins with the theme's own buttons.
const textOf = Search.htmlToText;
Search.htmlToText = (markup, anchor) => {
  const article = new DOMParser().parseFromString(markup, "text/html").querySelector("article");
  return textOf(`<div role="main">${article.innerHTML}</div>`, anchor);
};

// "Csoka" is sought as "Csóka", if the book has only that.
const runQuery = Search.query;
Search.query = (query) => {
  const known = Object.keys(Search._index.terms);
  const asInTheBook = (word) => {
    const stem = new Stemmer().stemWord(word.toLowerCase());
    return known.includes(stem) ? word : (known.find((term) => withoutAccents(term) === stem) ?? word);
  };
  runQuery(query.replace(/\p{L}+/gu, asInTheBook));
};

// Sphinx marks nothing on a page that has its search tools, and the theme gives them to every page.
async function landOnWord() {
  const words = localStorage.getItem("sphinx_highlight_terms")?.split(" ").filter(Boolean) ?? [];
  localStorage.removeItem("sphinx_highlight_terms");
  if (!words.length) return;
  // A mark inside a formula's source would break it, and typesetting moves the text.
  await window.MathJax?.startup?.promise;
  const article = document.querySelector(".bd-article");
  const marks = () => [...article.querySelectorAll("span.highlighted")];
  const highlight = (word) => {
    _highlightText(article, word, "highlighted");
    // Scripts, and the copy of a formula that screen readers get, have text that nobody sees.
    for (const mark of marks()) if (mark.closest("script, mjx-container")) mark.replaceWith(mark.textContent);
  };
  for (const word of words) {
    const count = marks().length;
    highlight(word);
    // The page may have been found by another form of the word.
    if (marks().length === count) highlight(new Stemmer().stemWord(word));
  }
  const first = marks().find((mark) => !mark.closest("details:not([open])")) ?? marks()[0];
  if (!first || location.hash) return;
  for (let fold = first.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
  first.scrollIntoView({ block: "center", behavior: "instant" });
}
if (!document.getElementById("search-results")) window.addEventListener("load", landOnWord);
