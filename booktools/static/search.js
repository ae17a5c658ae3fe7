// The site's search, in the place of Sphinx's. Pages are ranked by how much they say of the query,
// with the formula BM25, and each link opens its page at the best passage. search.py writes the index.

window.rankSearch = (search, stemmer, stopwords, finish, referencePages) => {
  const WEIGHTS = { h1: 20, h2: 6, h3: 4, title: 4, dt: 3, p: 1, pre: 1 }; // of a word, by where it stands
  const [SATURATION, LENGTH_EFFECT] = [6, 0.3]; // BM25's k1 and b
  const OF_REFERENCE = 0.6; // A chapter that teaches a thing comes before a page that lists it.
  const EXCERPT = 220; // characters

  const stems = new Map();
  function stemOf(word) {
    if (!stems.has(word)) stems.set(word, word.includes("_") ? word : stemmer.stemWord(word));
    return stems.get(word);
  }

  /** "Non-central" is "noncentral", and "pb.fit_linear" is "fit_linear". */
  function wordsOf(text) {
    const plain = text.toLowerCase().replace(/\bnon-/g, "non").replace(/\b(pb|percband_lib)\./g, "");
    return plain.match(/[\p{L}\p{N}_]+/gu) ?? [];
  }

  let pages;
  function readIndex() {
    return Object.entries(search._index).map(([name, entries]) => {
      let heading;
      const passages = entries.map(([tag, id, text]) => {
        if (tag.startsWith("h")) heading = text;
        return { tag, id, text, heading, stems: wordsOf(text).map(stemOf) };
      });
      return { name, passages, length: sum(passages.map((passage) => passage.stems.length)) };
    });
  }

  const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

  /** A term is a list of stems, which must follow each other. */
  function countIn(passage, term) {
    const places = passage.stems.filter((_, at) => term.every((stem, i) => passage.stems[at + i] === stem));
    return places.length * WEIGHTS[passage.tag];
  }

  function ranked(query) {
    pages ??= readIndex();
    const words = wordsOf(query);
    const telling = words.filter((word) => !stopwords.includes(word));
    const needed = (telling.length ? telling : words).map((word) => [stemOf(word)]);
    const pairs = words.slice(1).map((word, i) => [stemOf(words[i]), stemOf(word)]);
    const terms = [...needed, ...pairs];

    const counts = pages.map((page) => terms.map((term) => sum(page.passages.map((passage) => countIn(passage, term)))));
    const rarities = terms.map((_, t) => Math.log(1 + pages.length / (0.5 + counts.filter((each) => each[t]).length)));
    const score = (found, saturation) => sum(found.map((count, t) => (rarities[t] * count) / (count + saturation)));
    const meanLength = sum(pages.map((page) => page.length)) / pages.length;

    const results = pages.flatMap((page, p) => {
      if (!needed.length || needed.some((_, t) => !counts[p][t])) return [];
      const scores = page.passages.map((passage) => score(terms.map((term) => countIn(passage, term)), 1));
      const best = scores.indexOf(Math.max(...scores));
      const { tag, stems } = page.passages[best];
      const definesName = tag === "dt" && words.length === 1 && words[0].includes("_") && stems.at(-1) === words[0];
      const saturation = SATURATION * (1 - LENGTH_EFFECT + (LENGTH_EFFECT * page.length) / meanLength);
      const weight = referencePages.includes(page.name) ? OF_REFERENCE : 1;
      return [{ page, best, score: definesName ? Number.MAX_VALUE : weight * score(counts[p], saturation) }];
    });
    return results.sort((a, b) => b.score - a.score);
  }

  /** Quote the best passage. For a heading, quote the first match below it, or else what follows it. */
  function excerptOf({ page, best }, query) {
    const wanted = wordsOf(query).filter((word) => !stopwords.includes(word)).map(stemOf);
    const below = page.passages.slice(best).filter(({ tag }) => tag === "p" || tag === "pre");
    const isName = page.passages[best].tag === "dt";
    const { text = "" } = (!isName && below.find(({ stems }) => wanted.every((stem) => stems.includes(stem)))) || below[0] || {};
    const match = [...text.matchAll(/\S+/g)].find(([word]) => wordsOf(word).some((part) => wanted.includes(stemOf(part))));
    const start = !match || match.index < EXCERPT / 2 ? 0 : text.lastIndexOf(" ", match.index - EXCERPT / 3);
    const end = text.indexOf(" ", start + EXCERPT);
    return `${start > 0 ? "…" : ""}${end < 0 ? text.slice(Math.max(start, 0)) : `${text.slice(Math.max(start, 0), end)} …`}`;
  }

  function show(result, query) {
    const [title, { tag, id, heading }] = [result.page.passages[0].text, result.page.passages[result.best]];
    const link = document.createElement("a");
    link.href = `${document.documentElement.dataset.content_root}${result.page.name}.html${tag === "h1" ? "" : `#${id}`}`;
    link.textContent = heading === title ? title : `${title} > ${heading}`;
    const excerpt = Object.assign(document.createElement("p"), { className: "context", textContent: excerptOf(result, query) });
    search.output.appendChild(document.createElement("li")).append(link, excerpt);
  }

  search.query = (query) => {
    search._parseQuery(query); // which has the next page highlight the words
    document.getElementById("search-progress")?.replaceChildren();
    const results = ranked(query);
    for (const result of results) show(result, query);
    finish(results.length);
  };
};
