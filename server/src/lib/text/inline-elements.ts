/** These HTML elements may lie within a word. Any other tag ends a word. Stored search terms depend on this list. */
export const INLINE_ELEMENTS = new Set(
  `a abbr b bdi bdo big cite code data del dfn em font i ins kbd mark nobr s samp small span strike strong sub sup time
  tspan tt u var wbr`.split(/\s+/),
);
