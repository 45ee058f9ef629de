// Two aids for narrow screens. The pages read without them.
document.addEventListener("DOMContentLoaded", () => {
  // A wrapped line of code continues below its own indentation, so that nesting stays visible.
  for (const code of document.querySelectorAll(".bd-article .highlight pre")) {
    const lines = code.textContent.split("\n");
    const marked = code.innerHTML.split("\n"); // Pygments closes its tags at the end of each line
    const hung = marked.map((line, number) => {
      const indent = lines[number].search(/\S/);
      return indent < 0 ? line : `<span class="line" style="--indent: ${indent}ch">${line}</span>`;
    });
    code.innerHTML = hung.join("\n");
  }

  // A tap on a figure opens it at its full size.
  for (const figure of document.querySelectorAll(".bd-article img:not(a img)")) {
    const link = Object.assign(document.createElement("a"), { href: figure.src });
    figure.replaceWith(link);
    link.append(figure);
  }
});
