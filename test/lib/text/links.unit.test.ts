import { expect, test } from "vitest";
import { linksInHtml, linksInText } from "../../../server/dist/lib/text/links.js";

test.each([
  "https://a.example/?token=a-b_-",
  "http://[::1]:3000/a,b;c=d.e#f",
  "https://a.example/wiki/Tea_(meal)",
  "https://bücher.example/l'été",
])("%s is found whole, without the punctuation around it", (url) => {
  const text = `${url} ${url}. (${url}), <${url}> "${url}"? '${url}' [a](${url})!`;
  expect(linksInText(text)).toEqual(Array(7).fill(url));
});

test("an href is decoded, however it is quoted", () => {
  const html = `<a HREF='https://a.example/?a&#38;b'><a\nhref = https://b.example/?a&copy=1><a href="mailto:a@a.example">`;
  expect(linksInHtml(html)).toEqual(["https://a.example/?a&b", "https://b.example/?a&copy=1"]);
});
