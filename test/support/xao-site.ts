// A bookshop as XAO would hold it, with a catalogue, readers, staff and content history.
// Its editor works as XAO's own does: it logs in, publishes and reverts by GET, and previews by a cookie.
import { createHash } from "node:crypto";

export const READER = { email: "reader@example.com", password: "quiet pages" };
export const EDITOR = { name: "desk", password: "red pencil" };
export const BOOK_COUNT = 12;

const digest = (algorithm, text) => createHash(algorithm).update(text).digest("base64").replace(/=+$/, "");

const CONFIG = `use utf8;
my %text = (type => 'text', charset => 'utf8', maxlength => 200);
my %bytes = (type => 'text', maxlength => 1000);
my %time = (type => 'integer', minvalue => 0, maxvalue => 4294967295);
my $list = sub { my ($class, $key, %fields) = @_; +{ type => 'list', class => "Data::$class", key => $key, structure => \\%fields } };
my $version = sub {
  my ($time, $comment, $text) = @_;
  utf8::encode($text);
  +{ effective_time => $time, mod_time => ($time || 1750000000) - 60, comment => $comment, text => $text, mime_type => 'text/plain' };
};
my %session = (pass_prop => 'password', vf_key_prop => 'vf_key', vf_time_prop => 'vf_time', vf_expire_time => 3600);
my %login = (password => {%bytes}, vf_key => {%bytes}, vf_time => {%time});
+{
  config => {
    base_url => 'http://old.example', charset => 'UTF-8', default_title => 'Bücher & Karten',
    odb_args => { dsn => 'OS:MySQL_DBI:books', user => 'books', password => 'of the database' },
    on_order => sub { 1 },
    identify_user => {
      reader => { %session, list_uri => '/Readers', user_prop => 'email', id_cookie => 'reader_id', vf_key_cookie => 'reader_key',
        pass_encrypt => 'sha256' },
      staff => { %session, list_uri => '/Staff', id_cookie => 'staff_id', vf_key_cookie => 'staff_key', pass_encrypt => 'md5' },
    },
    path_mapping_table => {
      '/css' => { type => 'maptodir', directory => 'htdocs' },
      '/stock' => ['Redirect', url => '/shelves/', permanent => 1],
    },
    auto_before => ['Web::IdentifyUser' => { mode => 'check', type => 'reader' }],
  },
  structure => {
    Shelves => $list->(Shelf => 'shelf_id', title => {%text},
      Books => $list->(Book => 'book_id', title => {%text}, price => { type => 'real', scale => 2 })),
    Readers => $list->(Reader => 'reader_id', %login, email => {%text, unique => 1}, name => {%text},
      Loans => $list->(Loan => 'loan_id', title => {%text})),
    Staff => $list->(Staff => 'login', %login),
    Content => $list->(Content => 'name', (map { ($_ => {%bytes}) } qw(description instruction preview_url current_id preview_id)),
      Data => $list->(ContentData => 'id', (map { ($_ => {%bytes}) } qw(text comment mime_type)), mod_time => {%time}, effective_time => {%time})),
  },
  data => {
    Shelves => {
      maps => { title => 'Maps & atlases', Books => { map { ("b$_" => { title => "Küsten, part $_", price => sprintf('%.2f', $_ * 2.5) }) } 1 .. ${BOOK_COUNT} } },
      verse => { title => 'Verse' },
    },
    Readers => { r1 => { email => '${READER.email}', name => 'First Reader',
      password => '$sha256$SALT$${digest("sha256", `SALT${READER.password}`)}', Loans => { l1 => { title => 'Küsten, part 3' } } } },
    Staff => { ${EDITOR.name} => { password => '${digest("md5", EDITOR.password)}' } },
    Content => {
      hours => { description => 'Opening hours', preview_url => '/index.html', current_id => 'A', Data => {
        B => $version->(1600000000, 'First', 'Open at eight'), A => $version->(1700000000, 'Later', 'Open at <b>nine</b> – daily') } },
      offer => { description => 'The offer', preview_url => '/index.html', current_id => 'C', preview_id => 'D', Data => {
        C => $version->(1650000000, 'Spring', 'Two for one'), D => $version->(0, 'Summer', 'Three for two') } },
    },
  },
}`;

const param = (name) => `{<%CgiParam/f name="${name}"%>}`;
const page = (title, body) => `<%Header title="${title}"%><h1>${title}</h1>\n${body}\n<%Footer%>`;
const staffPage = (title, body) => `<%Page path="/desk/bits/guard"%>${page(title, body)}`;

const SYSTEM_TEMPLATES = {
  "index.html": "The site's own front page hides this one.",
  "bits/errors/file-not-found": page("Not found", "<p><$FILEPATH/h$></p>"),
  "bits/editor/done": `<%Redirect url="/desk/"%>`,
  "bits/editor/preview-on": `<%Content mode="content-set-preview" value="1"%>`,
  "bits/editor/row": `<tr><th><$NAME/h$></th><td><$DESCRIPTION/h$></td><td><$COMMENT/h$></td><td>
    <a href="edit.html?name=<$NAME/q$>">Edit <$NAME/h$></a> <a href="revert.html?name=<$NAME/q$>">Revert <$NAME/h$></a>
    <%Condition a.arg="PREVIEW_ID" a.template={<a href="<$PREVIEW_URL/f$>?draft=1">Preview <$NAME/h$></a>
      <a href="publish.html?name=<$NAME/q$>">Publish <$NAME/h$></a>}%></td></tr>`,
  "bits/editor/edit-form": `<form method="post" action="<%Utility mode="current-url"%>">
    <%Utility mode="pass-cgi-params" result="form" params="name"%>
    <label>Text <textarea name="text"><$TEXT/h$></textarea></label>
    <label>Comment <input name="comment" value="<$COMMENT/f$>"></label> <input type="submit" name="store" value="Store"></form>`,
  "bits/editor/store": `<%Content mode="content-store" name=${param("name")} comment=${param("comment")}
    text={<%CgiParam/f name="text" dont_sanitize%>} path="/bits/editor/done"%>`,
  "bits/editor/add-form": `<form method="post" action="<%Utility mode="current-url"%>">
    <label>Name <$NAME.HTML$></label> <em><$NAME.ERRSTR$></em> <label>Description <$DESCRIPTION.HTML$></label>
    <label>Text <textarea name="text" maxlength="<$TEXT.MAXLENGTH$>"><$TEXT.VALUE/h$></textarea></label>
    <input type="submit" value="Add"></form>`,
};

const SITE_TEMPLATES = {
  "bits/page-header": `<!DOCTYPE html><html lang="en"><title><$TITLE/h$></title><link rel="stylesheet" href="/css/site.css">
    <%Condition a.cgiparam="draft" a.path="/bits/editor/preview-on" b.cookie="draft" b.path="/bits/editor/preview-on"%>
    <nav><a href="/">Home</a> <a href="/shelves">Shelves</a> <a href="/loans.html">Loans</a> <a href="/desk/">Desk</a>
    <%Content mode="content-if-preview" template="<mark>Preview</mark>"%></nav><main>`,
  "bits/page-footer": "</main></html>",
  "index.html": `<%Header%><h1>Welcome</h1><p id="hours"><%Content name="hours"%></p><p id="offer"><%Content name="offer"%></p>
    <p id="news"><%Content name="news" default.template="No news"%></p><%Footer%>`,
  "shelves/index.html": page(
    "Shelves",
    `<ul><%FS mode="search" uri="/Shelves" orderby="title" fields="title"
      template='<li><a href="shelf.html?id=<$ID/q$>"><$TITLE/h$></a></li>'%></ul>`,
  ),
  "shelves/shelf.html": page(
    "Books",
    `<table><%FS mode="search" uri={/Shelves/<%CgiParam/f name="id"%>/Books} orderby="price" fields="title,price"
      template='<tr><th><$TITLE/h$></th><td><$PRICE$></td><td><%Pence price="<$PRICE$>"%></td></tr>'%></table>`,
  ),
  "loans.html": `<%IdentifyUser mode="check" type="reader" anonymous.path="/bits/to-login" identified.path="/bits/to-login" stop%>
    ${page("Loans", `<%FS mode="search" base.clipboard="/IdentifyUser/reader/object" uri="Loans" fields="title" template='<p><$TITLE/h$></p>'%>`)}`,
  "bits/to-login": `<%Redirect url="/login.html"%>`,
  "login.html": page(
    "Log in",
    `<%Condition a.cgiparam="email" a.path="/bits/log-in"%><form method="post"><label>E-mail <input name="email"></label>
    <label>Password <input name="password" type="password"></label> <button>Log in</button></form>`,
  ),
  "bits/log-in": `<%IdentifyUser mode="login" type="reader" username=${param("email")} password=${param("password")}
    anonymous.template='<em><$ERRSTR/h$></em>' verified.template='<%Redirect url="/loans.html"%>'%>`,
  "desk/bits/guard": `<%IdentifyUser mode="check" type="staff" anonymous.path="/desk/bits/to-login" identified.path="/desk/bits/to-login" stop%>`,
  "desk/bits/to-login": `<%Redirect url="/desk/login.html"%>`,
  "desk/bits/log-in": `<%IdentifyUser mode="login" type="staff" username=${param("username")} password=${param("password")}
    anonymous.template='<em><$ERRSTR/h$></em>' verified.path="/bits/editor/done"%>`,
  "desk/login.html": page(
    "Staff only",
    `<%Condition a.cgiparam="username" a.path="/desk/bits/log-in"%><form method="get" action="<%Utility mode="current-url"%>">
    <label>Name <input name="username"
      value="<%Cookie/f name={<%Utility mode="config-param" name="identify_user/staff/id_cookie"%>} default=""%>"></label>
    <label>Password <input name="password" type="password"></label> <button>Log in</button></form>`,
  ),
  "desk/logout.html": `<%IdentifyUser mode="logout" type="staff"%><%Redirect url="/"%>`,
  "desk/index.html": staffPage(
    "Texts",
    `<table><%Content mode="show-list" template='<%Content mode="content-show" name="<$ID$>" preview="1" path="/bits/editor/row"%>'%></table>
    <p><a href="add.html">Add a text</a> <a href="preview.html">Preview the site</a> <a href="logout.html">Log out</a></p>`,
  ),
  "desk/preview.html": `<%Page path="/desk/bits/guard"%><%Cookie name="draft" value="1" path="/" expires="+20m"%><%Redirect url="/"%>`,
  "desk/add.html": staffPage(
    "Add",
    `<%Content mode="content-add" form.path="/bits/editor/add-form" success.path="/bits/editor/done"%>`,
  ),
  "desk/edit.html": staffPage(
    "Edit",
    `<%Condition a.cgiparam="store" a.path="/bits/editor/store"
      default.template={'<%Content mode="content-show" preview="1" name=${param("name")} path="/bits/editor/edit-form"%>'}%>`,
  ),
  "desk/publish.html": staffPage(
    "Publish",
    `<%Content mode="content-publish" name=${param("name")} path="/bits/editor/done"%>`,
  ),
  "desk/bits/revert": `<%Content mode="content-revert" name=${param("name")} time=${param("time")} path="/bits/editor/done"%>`,
  "desk/revert.html": staffPage(
    "Revert",
    `<%Condition a.cgiparam="time" a.path="/desk/bits/revert"%><form method="get">
    <%Utility mode="pass-cgi-params" result="form" params="name"%><label>Version <select name="time">
    <%Content mode="content-show-dates" name=${param("name")} template='<option value="<$EFFECTIVE_TIME$>"><$COMMENT/h$></option>'%>
    </select></label> <button>Revert</button></form>`,
  ),
};

const under = (folder, files) => Object.entries(files).map(([name, data]) => [`${folder}/${name}`, data]);

/** These are the files of XAO's home folder, for `installXao`. The project is `shop`. */
export const BOOKSHOP = Object.fromEntries([
  ...under("templates", SYSTEM_TEMPLATES),
  ...under("projects/shop/templates", SITE_TEMPLATES),
  ...under("projects/shop", {
    "objects/Config.pm": CONFIG,
    "objects/Web/Pence.pm": "1;",
    "htdocs/css/site.css": `body { font-family: sans-serif; margin: 2em; background: rgb(250, 245, 235) }
      label { display: block; margin: 0.5em 0 } th, td { padding: 0.3em 1em 0.3em 0; text-align: left }`,
  }),
]);

/** This module takes the place of the project's Web::Pence. */
export const OBJECTS_MODULE = "export default { Pence: ({ price }) => Math.round(price * 100) + 'p' };";
