// Gives the kernel a step of input in another encoding than UTF-8, and that encoding's table of characters.
import { copyIn, type Kernel, kernel, loadKernel, policy } from "./instance.ts";
import { Area, type Form } from "./layout.ts";

/** The table of which the kernel has a copy. */
let copied: Int32Array | undefined;

/** Readies the kernel for `followTableInKernel`, if it is worth using on a step that ends `read` bytes into an input. */
export function loadStep(entries: Int32Array, step: Uint8Array, read: number): Kernel | undefined {
  const kernel = step.length >= policy.fromBytes && read >= policy.afterBytes && loadKernel();
  if (!kernel) return undefined;
  if (copied !== entries) kernel.words.set(entries, Area.Characters / 4);
  copied = entries;
  copyIn(kernel, Area.Scratch, step, 0, step.length);
  return kernel;
}

/** Keeps the kernel's copy up to date with a new entry. */
export function shareEntry(entries: Int32Array, key: number): void {
  if (kernel && copied === entries) kernel.words[Area.Characters / 4 + key] = entries[key];
}

/** Appends the step from `at` to `target`, up to the first character that the table lacks, and returns that index. */
export function followTableInKernel(
  { bytes, words, transcode }: Kernel,
  form: Form,
  at: number,
  end: number,
  target: { bytes: Uint8Array; end: number },
): number {
  const stop = transcode(form, Area.Scratch + at, Area.Scratch + end);
  const text = bytes.subarray(Area.Text, words[Area.TranscodedEnd / 4]);
  target.bytes.set(text, target.end);
  target.end += text.length;
  return stop - Area.Scratch;
}
