/** A hook for Node's loader: where a user's module has no `fencepost` to import, it gets the one that is running. */
import type { ResolveHook } from 'node:module';

export const resolve: ResolveHook = async (specifier, context, next) => {
  try {
    return await next(specifier, context);
  } catch (error) {
    if (specifier !== 'fencepost') throw error;
    // A package can import itself by name.
    return next(specifier, { ...context, parentURL: import.meta.url });
  }
};
