// In place of Sphinx's file of this name: searches the SECTIONS that section_index.py writes.
document.addEventListener("DOMContentLoaded", () => {
  const query = new URLSearchParams(location.search).get("q");
  const results = document.getElementById("search-results");
  if (!query || !results) return;
  document.querySelectorAll('input[name="q"]').forEach((input) => (input.value = query));

  const WORD = /[\p{L}\p{N}_]+/gu;
  const stemmer = new Stemmer();
  const known = new Map();
  const stem = (word) => {
    if (!known.has(word)) known.set(word, stemmer.stemWord(word.toLowerCase()));
    return known.get(word);
  };
  const stems = (text) => (text.match(WORD) ?? []).map(stem);
  const wanted = stems(query);

  // Each word counts, and so does the whole phrase. Repeats count for less and less.
  const phrases = [...new Set([...wanted, wanted.join(" ")])];
  const matches = (text) => {
    const spaced = ` ${stems(text).join("  ")} `;
    const counts = phrases.map((p) => spaced.split(` ${p.replaceAll(" ", "  ")} `).length - 1);
    return counts.reduce((sum, count) => sum + count / (count + 1), 0);
  };
  const score = (section) => {
    const present = new Set(stems(`${section.page} ${section.title} ${section.text}`));
    if (!wanted.length || !wanted.every((word) => present.has(word))) return 0;
    const { title, terms, page, text } = section;
    const isTheTitle = stems(title).join() === wanted.join();
    return 5 * isTheTitle + 3 * matches(title) + 2 * matches(terms) + matches(page) + matches(text);
  };

  const add = (parent, tag, properties) =>
    parent.appendChild(Object.assign(document.createElement(tag), properties));
  const excerpt = (text) => {
    const at = [...text.matchAll(WORD)].find(([word]) => wanted.includes(stem(word)))?.index ?? 0;
    const start = at > 80 ? text.indexOf(" ", at - 80) + 1 : 0;
    const end = text.indexOf(" ", start + 220);
    return (start ? "… " : "") + (end < 0 ? text.slice(start) : `${text.slice(start, end)} …`);
  };

  const scored = SECTIONS.map((section) => ({ ...section, score: score(section) }));
  const found = scored.filter((each) => each.score).sort((a, b) => b.score - a.score);
  const count = found.length === 1 ? "One section has" : `${found.length || "No"} sections have`;
  add(results, "p", { textContent: `${count} all of those words.` });
  const list = add(results, "ul", { className: "search" });
  for (const { link, page, title, text } of found) {
    const item = add(list, "li");
    add(item, "a", { href: link, textContent: page === title ? page : `${page} › ${title}` });
    add(item, "p", { className: "context", textContent: excerpt(text) });
  }
});
