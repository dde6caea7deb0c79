import Link from "next/link";
import { currentVisit } from "../lib/plinth";
import { logOut } from "./actions";
import "./style.css";

export const metadata = { title: "Notes" };

export default async function Layout({ children }: LayoutProps<"/">) {
  const { isVerified, session } = await currentVisit();
  return (
    <html lang="en">
      <body>
        <header>
          <Link href="/">Notes</Link>
          {isVerified ? (
            <form action={logOut}>
              <span>{session.name}</span>
              <button type="submit">Log out</button>
            </form>
          ) : (
            <nav>
              <Link href="/login">Log in</Link> <Link href="/signup">Sign up</Link>
            </nav>
          )}
        </header>
        <main>{children}</main>
      </body>
    </html>
  );
}
