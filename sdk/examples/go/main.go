// Resizes a photo, keeps a record of it, and reads an error's reason. See docs/sdks/languages.md.
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"time"

	"google.golang.org/genproto/googleapis/rpc/errdetails"
	"google.golang.org/grpc"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/types/known/structpb"

	"plinth-example/plinthv1"
)

// errorInfo returns the server's ErrorInfo, or nil if the error did not come from the server.
func errorInfo(err error) *errdetails.ErrorInfo {
	for _, detail := range status.Convert(err).Details() {
		if info, ok := detail.(*errdetails.ErrorInfo); ok {
			return info
		}
	}
	return nil
}

func resize(ctx context.Context, images plinthv1.ImageOpsClient, source, target string) (*plinthv1.EncodedImage, error) {
	photo, err := os.ReadFile(source)
	if err != nil {
		return nil, err
	}
	resized, err := images.Transform(ctx, &plinthv1.TransformRequest{
		Source: &plinthv1.ImageSource{Kind: &plinthv1.ImageSource_Data{Data: photo}},
		Steps:  []*plinthv1.Step{{Kind: &plinthv1.Step_Resize{Resize: &plinthv1.Resize{Width: 720}}}},
	})
	if err != nil {
		return nil, err
	}
	return resized.Image, os.WriteFile(target, resized.Image.Data, 0o644)
}

func record(ctx context.Context, store plinthv1.ObjectStoreClient, file string, image *plinthv1.EncodedImage) error {
	fields, err := structpb.NewStruct(map[string]any{"file": file, "width": image.Width, "height": image.Height})
	if err != nil {
		return err
	}
	if _, err := store.PutObject(ctx, &plinthv1.PutObjectRequest{Path: "/Photos/go", Fields: fields}); err != nil {
		return err
	}
	got, err := store.GetObject(ctx, &plinthv1.GetObjectRequest{Path: "/Photos/go"})
	if err != nil {
		return err
	}
	stored := got.Object.Fields.AsMap()
	fmt.Printf("%v is %vx%v\n", stored["file"], stored["width"], stored["height"])

	_, err = store.GetObject(ctx, &plinthv1.GetObjectRequest{Path: "/Photos/missing"})
	if info := errorInfo(err); info.GetReason() == plinthv1.ErrorReason_ERROR_REASON_NOT_FOUND.String() {
		fmt.Println(info.Reason, info.Metadata["name"])
		return nil
	}
	return err
}

func run(address, key, source, target string) error {
	// By default, gRPC accepts replies of only 4 MiB. Dial and WithInsecure work in old releases of grpc-go too.
	conn, err := grpc.Dial(address, grpc.WithInsecure(), grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(40<<20)))
	if err != nil {
		return err
	}
	defer conn.Close()
	ctx, cancel := context.WithTimeout(context.Background(), 30*time.Second)
	defer cancel()
	ctx = metadata.AppendToOutgoingContext(ctx, "authorization", "Bearer "+key)

	image, err := resize(ctx, plinthv1.NewImageOpsClient(conn), source, target)
	if err != nil {
		return err
	}
	return record(ctx, plinthv1.NewObjectStoreClient(conn), filepath.Base(target), image)
}

func main() {
	log.SetFlags(0)
	address, key := os.Getenv("PLINTH_GRPC_ADDRESS"), os.Getenv("PLINTH_KEY")
	if len(os.Args) != 3 || key == "" {
		log.Fatal("Usage: PLINTH_KEY=... go run . INPUT OUTPUT")
	}
	if address == "" {
		address = "127.0.0.1:50051"
	}
	err := run(address, key, os.Args[1], os.Args[2])
	if info := errorInfo(err); info != nil {
		log.Fatalf("%s: %s", info.Reason, status.Convert(err).Message())
	} else if err != nil {
		log.Fatal(err)
	}
}
