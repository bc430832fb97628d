// In double quotes, YAML reads the start of many LaTeX commands as an escape: "\frac" is a form feed and "rac".

/** These escapes give characters that nobody wants in a test, so one that starts a word is always a mistake. */
const RARE_ESCAPE = /^\\([abefvLNP][A-Za-z]|_)/;
/** `\n`, `\r` and `\t` are often meant, so only the LaTeX commands that start with them are suspect. */
const LATEX_COMMAND =
  /^\\(n(u|e|eq|eg|ot|otin|abla|mid|leq|geq|exists|ewline|olimits|orm)|r(ho|m|angle|ceil|floor|brace|vert|Vert|ight[a-z]*)|t(o|op|au|an|anh|heta|herefore|imes|ilde|frac|binom|riangle[a-z]*|ext[a-z]*))$/;

/** Returns the first LaTeX command, such as `\frac`, that YAML misreads in a double-quoted string's source. */
export function findMisreadLatex(source: string): string | undefined {
  const words: string[] = source.match(/\\([A-Za-z]+|.)/gs) ?? [];
  // In a string with other line breaks, such as a program, "\ne" is a line that starts with "e".
  const hasLineBreaks = words.some((word) => word.startsWith("\\n") && !LATEX_COMMAND.test(word));
  return words.find(
    (word) => RARE_ESCAPE.test(word) || (LATEX_COMMAND.test(word) && !(hasLineBreaks && word[1] === "n")),
  );
}
