// What paper.py asks of the page before it prints it.

// Make the table of contents, which a lone chapter hides. Gives each entry's id and words, and whether it is a section.
function ckContents(isBook) {
  const top = document.querySelector(".body > section"), chapters = top.querySelector(".toctree-wrapper");
  const list = Object.assign(document.createElement("nav"), { id: "ck-contents" });
  document.body.classList.toggle("ck-lone", !isBook);
  document.querySelectorAll(".headerlink").forEach((link) => link.remove());
  for (const link of document.querySelectorAll("a[href]")) {
    const address = link.getAttribute("href");
    if (!/^(https?|mailto):/.test(address)) address.includes("#") ? link.setAttribute("href", address.replace(/.*#/, "#")) : link.removeAttribute("href");
  }
  const headings = [...chapters.querySelectorAll("h2, h3, h4")].filter((h) => h.tagName === "H2" || /^\d+\.\d+ /.test(h.textContent));
  chapters.before(list);
  return headings.map((heading, i) => {
    const entry = Object.assign(document.createElement("a"), { href: `#${(heading.id = `ck-${i}`)}`, className: heading.tagName });
    entry.appendChild(document.createElement("span")).append(...heading.cloneNode(true).childNodes);
    list.append(entry);
    return [heading.id, heading.textContent, heading.tagName !== "H2"];
  });
}

function ckNumber(numbers) {
  document.querySelectorAll("#ck-contents a").forEach((entry, i) => (entry.dataset.page = numbers[i] + 1));
}
