/** Node has this global, but only the DOM's type library declares it. */
declare const WebAssembly: {
  Module: new (code: Uint8Array) => object;
  Instance: new (module: object) => { readonly exports: unknown };
};

export type Kernel<Functions> = Functions & { readonly memory: { readonly buffer: ArrayBuffer } };

/** `code` is a module in base64, as scripts/assemble.mjs writes it. */
export function startKernel<Functions>(code: string): Kernel<Functions> {
  return new WebAssembly.Instance(new WebAssembly.Module(Buffer.from(code, "base64")))
    .exports as Kernel<Functions>;
}
