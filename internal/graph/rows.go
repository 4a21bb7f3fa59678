package graph

// CompressRows lays items out as compressed sparse rows: row r is
// items[offsets[r]:offsets[r+1]], in the order in which fill added them. It is a
// counting sort, in O(rows + items), and so calls fill twice: first to count, and
// then to place. Both calls must add the same items to the same rows.
func CompressRows[T any](rows int, fill func(*RowBuilder[T])) (offsets []uint32, items []T) {
	offsets = make([]uint32, rows+1)
	builder := &RowBuilder[T]{next: offsets[1:]}
	fill(builder)
	var total uint32
	for row, count := range builder.next {
		builder.next[row] = total
		total += count
	}
	// Placing moves each entry of next to its row's end, which is the next row's offset.
	builder.items = make([]T, total)
	fill(builder)
	return offsets, builder.items
}

// RowBuilder takes the items for CompressRows.
type RowBuilder[T any] struct {
	// next is the place of each row's next item. In the counting pass, items is nil and
	// every row starts at 0, so that next ends as the lengths of the rows.
	next  []uint32
	items []T
}

// Add appends an item to a row.
func (b *RowBuilder[T]) Add(row int32, item T) {
	if b.items != nil {
		b.items[b.next[row]] = item
	}
	b.next[row]++
}
