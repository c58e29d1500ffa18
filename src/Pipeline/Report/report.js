// The table of targets. Only one page of rows is ever in the document, and names enter it as text alone.
"use strict";
(() => {
    const pageSize = 25;
    const element = id => document.getElementById(id);
    const [search, filter, table] = ["search", "filter", "table"].map(element);

    const data = JSON.parse(element("data").textContent);
    const rows = data.rows.map(cells => {
        const [target, file, status, change, note, id, folder, open, energy, gap, positions, rotamers, left, clashes, seconds] = cells;
        const path = data.folders[folder] + file;
        return {
            target, path, status, change, open, energy, gap, positions, rotamers, clashes, seconds,
            [status === "failed" ? "cause" : "note"]: note,
            pruned: left === null ? null : 1 - left / rotamers,
            card: element(`t${id}`),
            words: [target, path, status, change, note].join("\n").toLowerCase(),
        };
    });
    const namesakes = new Map();
    rows.forEach(row => namesakes.set(row.target, namesakes.has(row.target)));

    function make(tag, text, className) {
        return Object.assign(document.createElement(tag), { textContent: text, className: className ?? "" });
    }

    function name(row) {
        const label = row.card ? Object.assign(make("a", row.target), { href: `#${row.card.id}` }) : make("span", row.target);
        label.title = row.path;
        return namesakes.get(row.target) ? [label, make("div", row.path, "note")] : [label];
    }

    function share(row) {
        const bar = make("span", "", "share");
        bar.style.setProperty("--share", `${100 * row.pruned}%`);
        return [`${Math.floor(100 * row.pruned + 1e-9)}%`, bar];
    }

    const whole = value => value.toLocaleString("en-US");
    const decimals = (value, digits) => Math.abs(value) < 1e9 ? value.toFixed(digits) : value.toExponential(3);
    const columns = [
        { key: "target", title: "Target", show: name },
        { key: "status", title: "Status", show: row => [make("span", row.status, `badge ${row.status}`)] },
        { key: "energy", title: "Energy", number: true, show: row => [decimals(row.energy, 4)] },
        { key: "gap", title: "Gap", number: true, show: row => [row.gap === 0 ? "0" : decimals(row.gap, row.gap < 1e-3 ? 6 : 4)] },
        { key: "positions", title: "Positions", number: true, show: row => [whole(row.positions)] },
        { key: "rotamers", title: "Rotamers", number: true, show: row => [whole(row.rotamers)] },
        { key: "pruned", title: "Pruned", number: true, show: share },
        { key: "clashes", title: "Clashes", number: true, show: row => [whole(row.clashes)] },
        { key: "seconds", title: "Seconds", number: true, show: row => [decimals(row.seconds, 3)] },
        { key: "change", title: "Last run", show: row => [row.change] },
        { key: "note", title: "Note", show: row => [row.note] },
    ];
    const isBlank = value => (value ?? "") === "";
    const shown = columns.filter(column => rows.some(row => !isBlank(row[column.key])));
    const view = { column: null, direction: 1, page: 0 };

    // Blanks come last in either direction.
    function sortBy(column) {
        view.direction = view.column === column ? -view.direction : 1;
        view.column = column;
        const compare = column.number ? (a, b) => a - b : new Intl.Collator("en", { numeric: true }).compare;
        rows.sort(({ [column.key]: a }, { [column.key]: b }) =>
            isBlank(a) || isBlank(b) ? isBlank(a) - isBlank(b) : view.direction * compare(a, b));
        draw(0);
    }

    function matcher() {
        const terms = search.value.toLowerCase().split(/\s+/);
        const passes = { "": () => true, open: row => row.open, changed: row => row.change }[filter.value]
            ?? (row => row.status === filter.value);
        return row => passes(row) && terms.every(term => row.words.includes(term));
    }

    function line(row) {
        // A failure has no figures, so its cause takes their place.
        const figures = shown.filter(column => column.number);
        const cells = shown.flatMap(column => {
            if (row.cause && column.number) {
                return column === figures[0] ? Object.assign(make("td", row.cause, "of-cause"), { colSpan: figures.length }) : [];
            }

            const cell = make("td", "", column.number ? "number" : `of-${column.key}`);
            cell.append(...(isBlank(row[column.key]) ? [] : column.show(row)));
            return cell;
        });
        const result = make("tr", "");
        result.append(...cells);
        return result;
    }

    function draw(page) {
        const matches = matcher();
        const found = rows.filter(matches);
        const [first, end] = [page * pageSize, Math.min((page + 1) * pageSize, found.length)];
        view.page = page;
        table.tBodies[0].replaceChildren(...found.slice(first, end).map(line));
        element("range").textContent = found.length ? `${whole(first + 1)}–${whole(end)} of ${whole(found.length)}` : "No targets";
        element("previous").disabled = page === 0;
        element("next").disabled = end === found.length;
        shown.forEach(column => column.header.ariaSort = column !== view.column ? null : view.direction > 0 ? "ascending" : "descending");
        rows.filter(row => row.card).forEach(row => row.card.hidden = !matches(row));
    }

    function select(value) {
        search.value = "";
        filter.value = value;
        draw(0);
    }

    for (const column of shown) {
        column.header = make("th", "", column.number ? "number" : "");
        column.header.append(make("button", column.title));
        column.header.addEventListener("click", () => sortBy(column));
        table.tHead.rows[0].append(column.header);
    }

    search.addEventListener("input", () => draw(0));
    filter.addEventListener("change", () => draw(0));
    element("previous").addEventListener("click", () => draw(view.page - 1));
    element("next").addEventListener("click", () => draw(view.page + 1));
    document.querySelectorAll("[data-filter]").forEach(link => link.addEventListener("click", () => select(link.dataset.filter)));

    // A link on the first screen may lead to plots that the search has hidden.
    document.querySelectorAll(".panel th a").forEach(link => link.addEventListener("click", () => select("")));
    sortBy(columns[0]);
})();
