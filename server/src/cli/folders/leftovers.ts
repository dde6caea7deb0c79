// Leftovers are the files that editors and tools leave beside a user's files. A push must not publish them.
// Each match starts at the character that marks the name as a leftover, so escaping that character makes it ordinary.
const PATTERNS = [
  // Backups, as people, sed, patch and Git name them: a.html.bak, a.html.bak-20310607, a.orig.html.
  /\.(bak|backup|bkp|orig)(?=$|[\d._-])/i,
  /\.(bk|old|rej|sav|save|tmp)([._-]?\d[\d._-]*)?$/i,
  // Emacs, Vim, Kate, Microsoft Office and JetBrains.
  /~$|^#.*#$|^\.#|\.(sw[m-p]|kate-swp)$|^~\$|___jb_\w+___$/i,
  // The sides of a merge in Git and Subversion, and unfinished downloads. A template may be called "header.part".
  /_(BACKUP|BASE|LOCAL|REMOTE)_\d+(\.\w+)?$/,
  /(?<=.\.\w+)\.(mine|r\d+|part|temp)$|\.(crdownload|crswap|filepart|dpkg-\w+|rpmnew|rpmsave)$/i,
  // The copies that Windows, Dropbox, Nextcloud and Syncthing make.
  / - copy( \(\d+\))?(\.\w+)?$|[ (]conflicted copy\b|\.sync-conflict-|:zone\.identifier$/i,
  // What systems and tools keep in a folder.
  /^(thumbs\.db|ehthumbs\.db|desktop\.ini|icon\r|__macosx|__pycache__|node_modules|\$recycle\.bin|@eadir)$/i,
];

/** Returns the pattern that marks the name of a file or a folder as a leftover, if any does. */
export const leftoverPattern = (name: string): RegExp | undefined => PATTERNS.find((pattern) => pattern.test(name));
