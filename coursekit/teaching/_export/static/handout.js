// On a phone a figure is small. A tap shows it at full size, to be slid from side to side.
addEventListener("click", ({ target }) => target.matches(".cell_output img") && target.classList.toggle("enlarged"));
