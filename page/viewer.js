// Two panes of pictures that share one zoom.

shockdrop.Pane = class {
  element = shockdrop.make("div", "pane");
  #image = new Image();
  #note = shockdrop.make("span", "");
  #wanted = null;
  #loading = false;

  constructor() {
    this.element.append(this.#image, this.#note);
  }

  get isBusy() {
    return this.#loading;
  }

  // One picture loads at a time, and the last stays until it has. Any asked for between are skipped.
  async show(url, label) {
    if (url === this.#wanted) return;
    this.#wanted = url;
    this.#image.alt = label;
    if (this.#loading) return;
    this.#loading = true;
    for (let shown; shown !== this.#wanted; ) {
      shown = this.#wanted;
      const image = new Image();
      if (shown) image.src = shown;
      const found = await image.decode().then(
        () => true,
        () => false,
      );
      if (found) {
        image.alt = this.#image.alt;
        this.#image.replaceWith(image);
        this.#image = image;
      }
      this.#image.style.visibility = found ? "" : "hidden";
      this.#note.textContent = found ? "" : "No picture of this frame";
    }
    this.#loading = false;
  }
};

shockdrop.Viewer = class {
  panes = [new shockdrop.Pane(), new shockdrop.Pane()];
  #holder = shockdrop.byId("panes");
  #style = document.head.appendChild(document.createElement("style"));
  #scale = 1;
  // Of the picture's middle from the pane's, in widths and heights of the pane.
  #shift = [0, 0];
  #fingers = new Map();

  constructor() {
    for (const { element } of this.panes) {
      this.#holder.append(element);
      element.addEventListener("wheel", (event) => this.#wheel(event), { passive: false });
      element.ondblclick = (event) => this.zoom(this.#scale > 1 ? 0 : 3, this.#spot(event));
      element.onpointerdown = (event) => {
        element.setPointerCapture(event.pointerId);
        this.#fingers.set(event.pointerId, event);
      };
      element.onpointermove = (event) => this.#drag(event);
      element.onlostpointercapture = (event) => this.#fingers.delete(event.pointerId);
    }
    shockdrop.byId("zoom-in").onclick = () => this.zoom(1.5);
    shockdrop.byId("zoom-out").onclick = () => this.zoom(1 / 1.5);
    shockdrop.byId("zoom-fit").onclick = () => this.zoom(0);
  }

  // What is at the `fixed` spot stays there.
  zoom(factor, fixed = [0, 0]) {
    const scale = Math.min(Math.max(this.#scale * factor, 1), 64);
    const room = (scale - 1) / 2;
    this.#shift = this.#shift.map((shift, axis) => {
      const moved = fixed[axis] + ((shift - fixed[axis]) * scale) / this.#scale;
      return Math.min(Math.max(moved, -room), room);
    });
    this.#scale = scale;
    const [x, y] = this.#shift.map((shift) => 100 * shift);
    this.#style.textContent = `.pane img { transform: translate(${x}%, ${y}%) scale(${scale}) }`;
    this.#holder.classList.toggle("zoomed", scale > 1);
    shockdrop.write("zoom-fit", `${shockdrop.number(scale, 2)}×`);
  }

  #spot({ currentTarget, clientX, clientY }) {
    const box = currentTarget.getBoundingClientRect();
    return [(clientX - box.left) / box.width - 0.5, (clientY - box.top) / box.height - 0.5];
  }

  // A plain wheel scrolls the page, unless the picture is enlarged already.
  #wheel(event) {
    if (!event.ctrlKey && !event.metaKey && this.#scale === 1) return;
    event.preventDefault();
    this.zoom(Math.exp(-Math.max(Math.min(event.deltaY, 30), -30) / 130), this.#spot(event));
  }

  #drag(event) {
    const before = this.#fingers.get(event.pointerId);
    if (!before) return;
    this.#fingers.set(event.pointerId, event);
    const other = [...this.#fingers.values()].find((finger) => finger !== event);
    const gap = (from) => Math.hypot(from.clientX - other.clientX, from.clientY - other.clientY);
    const box = event.currentTarget.getBoundingClientRect();
    this.#shift[0] += (event.clientX - before.clientX) / box.width / this.#fingers.size;
    this.#shift[1] += (event.clientY - before.clientY) / box.height / this.#fingers.size;
    this.zoom(other ? (gap(event) + 1) / (gap(before) + 1) : 1, this.#spot(event));
  }
};
