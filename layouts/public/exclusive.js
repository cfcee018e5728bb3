// Ticking "none of these" unticks the other boxes, and ticking another unticks it. The server checks the same rule.

// It captures, so that whatever else listens for the change sees the boxes as they end up.
addEventListener(
  "change",
  ({ target }) => {
    if (target.type !== "checkbox" || !target.checked) return;
    for (const box of target.closest("fieldset")?.querySelectorAll("input:checked") ?? []) {
      const isRival = box !== target && box.name === target.name;
      if (isRival && ("exclusive" in box.dataset || "exclusive" in target.dataset)) box.checked = false;
    }
  },
  { capture: true },
);
