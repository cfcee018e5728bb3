// Shift-click gives every box between this one and the one clicked before it the same state.
// A named form or image hides the member of the document that has its name, so this goes by the prototype.
const boxes = [...Document.prototype.querySelectorAll.call(document, 'input[name="bugs"]')];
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
