const [LEAST_SCALE, MOST_SCALE] = [0.05, 6];
/** Fitting enlarges a small diagram no more than this. */
const MOST_FITTED_SCALE = 1.25;
/** Below this, text cannot be read: a tall diagram is then fitted by its width alone. */
const LEAST_READABLE_SCALE = 0.6;
const DRAG_PIXELS = 4;
const KEY_PIXELS = 60;
const MARGIN = 6;
export const ZOOM_STEP = 1.25;

/** Pans and zooms a drawing in a frame. Until the reader moves it, it keeps the drawing fitted. */
export class Viewport {
  private drawing?: SVGSVGElement;
  private x = 0;
  private y = 0;
  private scale = 1;
  private moved = false;

  constructor(private readonly frame: HTMLElement) {
    frame.tabIndex = 0;
    frame.addEventListener('pointerdown', (event) => this.drag(event));
    frame.addEventListener('wheel', (event) => this.wheel(event), { passive: false });
    frame.addEventListener('keydown', (event) => this.key(event));
    // The browser scrolls to what gets the focus, which would shift the drawing behind the viewport's back.
    frame.addEventListener('scroll', () => frame.scrollTo(0, 0));
    frame.addEventListener(
      'focusin',
      ({ target }) =>
        target !== frame && (target as Element).matches(':focus-visible') && this.bringIn(target as Element),
    );
    new ResizeObserver(() => this.moved || this.settle()).observe(frame);
  }

  /** `afresh` forgets where the reader had moved to. */
  show(drawing: SVGSVGElement, afresh: boolean): void {
    this.drawing = drawing;
    this.frame.replaceChildren(drawing);
    if (afresh || !this.moved) this.settle();
    else this.apply();
  }

  /** Shows all of it, however small that makes it. */
  fit(): void {
    this.settle(LEAST_SCALE);
  }

  /** Around that point. By default the middle stays, or the top of the drawing if that is in sight. */
  zoom(factor: number, x = this.frame.clientWidth / 2, y = this.y >= 0 ? this.y : this.frame.clientHeight / 2): void {
    const change = Math.max(LEAST_SCALE, Math.min(MOST_SCALE, this.scale * factor)) / this.scale;
    this.scale *= change;
    this.pan((x - this.x) * (1 - change), (y - this.y) * (1 - change));
  }

  /** Makes the element fill the frame, if its text is too small to read. Says whether it had to. */
  closeIn(element: Element): boolean {
    if (this.scale >= LEAST_READABLE_SCALE) return false;
    const [box, frame] = [element.getBoundingClientRect(), this.frame.getBoundingClientRect()];
    const filling = Math.min((frame.width - 2 * MARGIN) / box.width, (frame.height - 2 * MARGIN) / box.height);
    this.pan(frame.left + (frame.width - box.width) / 2 - box.left, frame.top + MARGIN - box.top);
    this.zoom(Math.min(filling, 1 / this.scale), frame.width / 2, MARGIN);
    return true;
  }

  /** Pans to the element if its corner is out of sight. */
  bringIn(element: Element): void {
    const [box, frame] = [element.getBoundingClientRect(), this.frame.getBoundingClientRect()];
    const shift = (start: number, end: number, least: number, most: number): number =>
      end <= least || start >= most ? least - start + Math.max(MARGIN, (most - least - end + start) / 2) : 0;
    const [right, down] = [
      shift(box.left, box.right, frame.left, frame.right),
      shift(box.top, box.bottom, frame.top, frame.bottom),
    ];
    if (right !== 0 || down !== 0) this.pan(right, down);
  }

  private settle(least = LEAST_READABLE_SCALE): void {
    if (!this.drawing) return;
    const { width, height } = this.drawing.viewBox.baseVal;
    const [across, down] = [this.frame.clientWidth - 2 * MARGIN, this.frame.clientHeight - 2 * MARGIN];
    this.scale = Math.max(LEAST_SCALE, Math.min(MOST_FITTED_SCALE, across / width, Math.max(least, down / height)));
    [this.x, this.y] = [MARGIN + (across - width * this.scale) / 2, MARGIN];
    this.moved = false;
    this.apply();
  }

  private pan(right: number, down: number): void {
    this.x += right;
    this.y += down;
    this.moved = true;
    this.apply();
  }

  private apply(): void {
    if (this.drawing) this.drawing.style.transform = `translate(${this.x}px, ${this.y}px) scale(${this.scale})`;
  }

  /** Once it has moved, the frame captures the pointer, so that letting go clicks no block. */
  private drag(down: PointerEvent): void {
    if (down.button !== 0) return;
    const [{ frame }, ended] = [this, new AbortController()];
    let last = down;
    const move = (event: PointerEvent): void => {
      const [right, lower] = [event.clientX - last.clientX, event.clientY - last.clientY];
      if (event.buttons === 0) return ended.abort();
      if (last === down && Math.hypot(right, lower) < DRAG_PIXELS) return;
      frame.setPointerCapture(event.pointerId);
      this.pan(right, lower);
      last = event;
    };
    frame.addEventListener('pointermove', move, { signal: ended.signal });
    frame.addEventListener('pointerup', () => ended.abort(), { signal: ended.signal });
  }

  /** A pinch on a touchpad comes as the wheel with Ctrl. */
  private wheel(event: WheelEvent): void {
    event.preventDefault();
    const { deltaX, deltaY, clientX, clientY } = event;
    const { left, top } = this.frame.getBoundingClientRect();
    if (!event.ctrlKey && !event.metaKey) return this.pan(-deltaX, -deltaY);
    this.zoom(ZOOM_STEP ** Math.max(-1, Math.min(1, -deltaY / 25)), clientX - left, clientY - top);
  }

  private key(event: KeyboardEvent): void {
    const actions: Record<string, (() => void) | undefined> = {
      '+': () => this.zoom(ZOOM_STEP),
      '=': () => this.zoom(ZOOM_STEP),
      '-': () => this.zoom(1 / ZOOM_STEP),
      '0': () => this.fit(),
      ArrowLeft: () => this.pan(KEY_PIXELS, 0),
      ArrowRight: () => this.pan(-KEY_PIXELS, 0),
      ArrowUp: () => this.pan(0, KEY_PIXELS),
      ArrowDown: () => this.pan(0, -KEY_PIXELS),
    };
    if (event.ctrlKey || event.metaKey || event.altKey || !actions[event.key]) return;
    event.preventDefault();
    actions[event.key]!();
  }
}
