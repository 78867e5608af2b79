// A quick server redraws the page between the two clicks of a double click. If the first was on a
// button of one_press.py, the second is dropped, whatever has come to lie under the pointer.
let beganOnOne = false;
addEventListener(
  "click",
  event => {
    if (event.detail <= 1) {
      beganOnOne = Boolean(event.target.closest?.('[class*="st-key-once-"] button'));
    } else if (beganOnOne) {
      event.preventDefault();
      event.stopImmediatePropagation();
    }
  },
  true,
);
