// What the reader has chosen, kept in the page's address so that a reload or a link shows the same.

shockdrop.address = new (class {
  // Browsers refuse more than about three changes a second, but allow a burst.
  static BURST = 20;
  #entries = new URLSearchParams(location.hash.slice(1));
  #allowed = this.constructor.BURST;
  #isWritten = true;

  constructor() {
    window.onhashchange = () => location.reload();
    setInterval(() => {
      this.#allowed = Math.min(this.#allowed + 1, this.constructor.BURST);
      this.#write();
    }, 400);
  }

  get(key) {
    return this.#entries.get(key);
  }

  // Null unless it is so many numbers.
  numbers(key, count) {
    const numbers = this.get(key)?.split("_").map(Number.parseFloat);
    return numbers?.length === count && numbers.every(Number.isFinite) ? numbers : null;
  }

  // A value is text, a list of numbers, or null to leave the key out.
  set(key, value) {
    const text = Array.isArray(value) ? value.map((one) => Number(one.toPrecision(9))).join("_") : value;
    if (text === this.get(key)) return;
    if (text === null) this.#entries.delete(key);
    else this.#entries.set(key, text);
    this.#isWritten = false;
    queueMicrotask(() => this.#write());
  }

  #write() {
    if (this.#isWritten || this.#allowed === 0) return;
    [this.#isWritten, this.#allowed] = [true, this.#allowed - 1];
    history.replaceState(null, "", `#${this.#entries}`);
  }
})();
