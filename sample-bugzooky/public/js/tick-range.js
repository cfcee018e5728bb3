// Shift-click gives every box between this one and the one clicked before it the same state.
const boxes = [...document.querySelectorAll('input[name="bugs"]')];
let previous;

boxes.forEach((box, index) => {
  box.addEventListener("click", ({ shiftKey }) => {
    if (shiftKey && previous !== undefined) {
      const range = boxes.slice(Math.min(previous, index), Math.max(previous, index) + 1);
      for (const each of range) each.checked = box.checked;
    }
    previous = index;
  });
});
