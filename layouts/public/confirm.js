// Closes a confirmation on "Yes", for when the page stays: after a download, a fragment's update, or Back.
addEventListener("click", ({ target }) => {
  const popover = target.closest?.("button:not([popovertarget])")?.closest(".confirm[popover]");
  popover?.hidePopover?.();
});
